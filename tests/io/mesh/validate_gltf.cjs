// Prints what gltf-validator says of each file named, and fails on any error.
const fs = require('node:fs');
const validator = require('gltf-validator');

const WARNING = 1;

async function validate(file) {
  const {issues} = await validator.validateBytes(new Uint8Array(fs.readFileSync(file)), {maxIssues: 100});
  console.log(`${file}: ${issues.numErrors} errors, ${issues.numWarnings} warnings`);
  for (const {severity, code, pointer, message} of issues.messages) {
    if (severity <= WARNING) console.log(`  ${code} at ${pointer}: ${message}`);
  }
  // A report cut short by lesser issues could hide an error.
  if (issues.numErrors > 0 || issues.truncated) process.exitCode = 1;
}

Promise.all(process.argv.slice(2).map(validate));
