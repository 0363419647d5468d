/** A path as it is typed in a command that a message suggests. */
export function asArgument(path: string): string {
  const plain = path.startsWith("-") ? `./${path}` : path;
  if (process.platform === "win32") return /^[\w.:/\\-]+$/.test(plain) ? plain : `"${plain}"`;
  return /^[\p{L}\p{N}_./-]+$/u.test(plain) ? plain : `'${plain.replaceAll("'", "'\\''")}'`;
}
