/** Tells Python projects from others. */
import type { Rule } from '../../contracts/rule.ts';
import type { Project } from '../../project/project.ts';
import type { Triplet } from '../../triplet.ts';
import { RULES, findRule } from '../index.ts';
import { LANGUAGE_RULES } from '../languages/index.ts';
import { pyproject } from '../pyproject.ts';

const OTHER_RULES = RULES.filter(({ name }) => name !== 'python').flatMap((rule) => rule.files());

const PACKAGING = /^((debian|ubuntu)(32|64)?|rpm|rpmbuild|PKGBUILD|.*\.spec)$/i;

/**
 * Many projects in other languages have a pyproject.toml for their tools, and many Python projects have a Makefile for
 * their developers. Where both are there, it is Python only if it declares a package and nothing else describes one.
 */
export function isPythonProject(project: Project): boolean {
  if (project.has('setup.py')) return true;
  if (!project.has('pyproject.toml')) return false;
  const has = (file: string): boolean => project.has(file);
  const isForTools =
    !has('setup.cfg') &&
    !/^[ \t]*\[\s*(project|build-system|tool\.(poetry|setuptools))\b/m.test(project.text('pyproject.toml', true));
  if (!OTHER_RULES.some(has)) return !isForTools || !LANGUAGE_RULES.some((rule) => rule.files().some(has));
  return (
    /^[ \t]*\[\s*(project|build-system)\s*\]/m.test(project.text('pyproject.toml')) &&
    !project.list('.').some((name) => PACKAGING.test(name))
  );
}

/** What builds a Python project: a script where there is one, else Python's own tools. Nothing for other projects. */
export function pythonRule(project: Project, triplet: Triplet): Rule | undefined {
  if (!isPythonProject(project)) return undefined;
  const rule = findRule(project, triplet);
  return rule?.name === 'script' || rule?.name === 'python' ? rule : { ...pyproject, file: 'pyproject.toml' };
}
