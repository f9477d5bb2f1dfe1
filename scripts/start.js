// `npm start`: sets up, then runs the given command, or the demo.
await import("./setup.js");
if (process.argv.length === 2 || /^--(?!help|version)/.test(process.argv[2])) process.argv.splice(2, 0, "demo");
process.chdir(process.env.INIT_CWD ?? ".");
await import("../dist/cli/main.js");
