// A day of the Arch Linux Archive with pacman 7.0.

import { make as makeArch } from './arch.mjs';

export const make = (context) => makeArch(context, '2025.11.01');
