import { script } from '../../../contracts/script.ts';
import loginShell from '../../login-shell.sh';
import conventions from './conventions.sh';

export const CONVENTIONS = script(loginShell, conventions);
