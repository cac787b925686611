/** Commands that leave a program in TMP under this name, for a script that runs it with the project's interpreter. */
export const guest = (name: string, text: string): string => `cat > "$TMP/${name}" << 'GUEST'\n${text}GUEST\n`;
