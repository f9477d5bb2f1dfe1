// Loaded into a command with --import. It then writes what a person would see in a terminal, and not JSON lines.
Object.assign(process.stderr, { isTTY: true, columns: 200, hasColors: () => false });
