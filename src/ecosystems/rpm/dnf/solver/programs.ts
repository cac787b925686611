import { script } from '../../../../contracts/script.ts';
import listsModule from './lists.py';
import solveProgram from './solve.py';
import solveScript from './solve.sh';

export const SOLVER = { script: script(solveScript), files: { 'lists.py': listsModule, 'solve.py': solveProgram } };
