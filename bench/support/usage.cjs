// Preloaded into a compiler, to print what it used.
process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())));
