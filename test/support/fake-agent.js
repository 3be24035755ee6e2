import { chmodSync } from "node:fs";

/**
 * Puts a stand-in for Claude Code on the PATH. It logs each prompt, and runs `script`, a function's source, which
 * gets the prompt and returns the answer. The real agents are in test/real-agents.
 */
export function withAgent(box, script) {
  const program = `#!${process.execPath}
    const fs = require("node:fs");
    const prompt = fs.readFileSync(0, "utf8");
    fs.appendFileSync(process.env.HOME + "/prompts", JSON.stringify(prompt) + "\\n");
    const answer = (${script})(prompt);
    const result = typeof answer === "string" ? answer : JSON.stringify({ notes: answer });
    console.log(JSON.stringify({ type: "result", result }));`;
  chmodSync(box.write({ "../bin/claude": program }).path("../bin/claude"), 0o755);
  box.env = { ...box.env, PATH: `${box.path("../bin")}:${box.env.PATH}` };
  return box;
}

export function promptsOf(box) {
  return box.has("../home/prompts")
    ? box
        .read("../home/prompts")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line))
    : [];
}
