import { readFileSync } from "node:fs";
import { Tokenizer } from "@huggingface/tokenizers";
import { VaultError } from "../../../errors.js";
import { Bert } from "./bert.js";
import { type ModelFiles, tensorsIn } from "./model-files.js";

let loaded: { tokenizer: Tokenizer; bert: Bert } | undefined;

/** The first call in a thread loads the model. */
export function embedText(model: ModelFiles, text: string): number[] {
  loaded ??= load(model);
  // The model was trained on text lowered letter by letter, while JavaScript gives a word's last sigma its own form.
  const { ids } = loaded.tokenizer.encode(text.replaceAll("Σ", "σ"));
  // A text that is too long keeps its closing token.
  if (ids.length > model.maxTokens) ids.splice(model.maxTokens - 1, ids.length - model.maxTokens);
  return loaded.bert.embed(ids);
}

function load({ tokenizerPath, configPath, weightsPath, maxTokens }: ModelFiles): NonNullable<typeof loaded> {
  try {
    const tokenizer = new Tokenizer(JSON.parse(readFileSync(tokenizerPath, "utf8")), {});
    const config = JSON.parse(readFileSync(configPath, "utf8"));
    return { tokenizer, bert: new Bert(config, tensorsIn(readFileSync(weightsPath)), maxTokens) };
  } catch (error) {
    throw new VaultError(
      "failed",
      `the local model cannot be loaded: ${(error as Error).message}`,
      "Install it again.",
    );
  }
}
