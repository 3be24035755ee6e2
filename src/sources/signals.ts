// What a person's words say about their worth to a brain. Both tests know only English.

/** Whether the user is correcting the agent, which is worth keeping as a guardrail. */
export function readsAsCorrection(prompt: string): boolean {
  const opening =
    /^\s*(?:no[,.!]+ (?!thanks|thank you|problem|worries|need)\S|(?:that|this)(?:'s| is) (?:wrong|not (?:how|what|right))|wrong[,.!]|(?:please )?(?:don't|do not|never|stop) (?!worry|mind|know|understand)\w+ \S)/i;
  const anywhere =
    /\b(?:I (?:already |just )?told you|as I said|from now on|you should (?:never|always|not have)|we (?:never|don't|do not) (?:use|do)|how many times)\b/i;
  const text = prompt.slice(0, 2000).replaceAll("’", "'");
  return opening.test(text) || anywhere.test(text);
}

export function readsAsDecision(text: string): boolean {
  const phrases =
    /\b(?:we(?:'ve| have)? (?:decided|agreed|chose|settled on)|(?:let's|we'll|we will|I'll) (?:go with|use|stick with|switch to)|the decision is|decided (?:to|against|that)|switch(?:ed)? (?:from|to) \S+ (?:because|since))\b/i;
  return phrases.test(text.replaceAll("’", "'"));
}
