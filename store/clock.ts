/** Milliseconds since the process started. `performance.now()` would load nine more of Node's modules. */
export const now = (): number => process.uptime() * 1000;
