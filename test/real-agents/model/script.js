const CLOSING = { text: "That is all." };
const REPORT = { kind: "report", text: "The task is done." };

/** What the model does in one run of an agent: it answers the main conversation with its steps, in order. */
export class Script {
  /** The main conversation so far: each request, with the step that answered it and the id of that reply. */
  turns = [];
  /** Each request of a subagent, with the step that started the subagent. */
  subagentTurns = [];

  #prompt;
  #stepsLeft;
  #replyFor;

  /** `replyFor` puts a step into the terms of the agent at hand. */
  constructor(prompt, steps, replyFor) {
    this.#prompt = prompt;
    this.#stepsLeft = [...steps];
    this.#replyFor = replyFor;
  }

  replyTo(request, id) {
    const reply = isAbout(request, this.#prompt) ? this.#replyToMain(request, id) : this.#replyToOther(request);
    return { id, ...reply };
  }

  #replyToMain(request, id) {
    const previous = this.turns.at(-1);
    const followUp = previous?.followUp?.(request.resultOf(previous.id));
    const step = followUp ? previous.step : this.#stepsLeft.shift();
    const reply = followUp ?? (step ? this.#replyFor(step) : CLOSING);
    this.turns.push({ request, step, id, followUp: reply.followUp });
    return reply;
  }

  #replyToOther(request) {
    const step = this.turns.at(-1)?.step;
    if (step?.kind !== "delegate" || !isAbout(request, step.task)) return CLOSING;
    this.subagentTurns.push({ request, step });
    return this.#replyFor(REPORT);
  }
}

/** An agent's side requests, as for a title, offer no tools. A subagent's have a prompt of their own. */
function isAbout(request, prompt) {
  return request.toolNames.length > 0 && withoutBackslashes(request.text).includes(withoutBackslashes(prompt));
}

/** OpenCode and Kilo escape the quotation marks in a prompt. */
function withoutBackslashes(text) {
  return text.replaceAll("\\", "");
}

/** For an agent that Brainvault starts, which may have no tool at all: every request that has the prompt gets one text. */
export function answering(prompt, text) {
  return { replyTo: (request, id) => ({ id, ...(request.text.includes(prompt) ? { text } : CLOSING) }) };
}
