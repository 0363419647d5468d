// Loaded before the command with --import: reports the process's greatest resident memory as it ends.
process.on("exit", () => console.error(`peak bytes ${1024 * process.resourceUsage().maxRSS}`));
