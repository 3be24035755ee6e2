import type { WriteOptions } from "../../index.js";
import { REVISE } from "../../operations/declarations/revise.js";
import type { Revised } from "../../revise/revise.js";
import { readInput } from "../input.js";
import type { Text } from "../output.js";
import type { Presenters } from "../presenter.js";
import { renderChange, renderProposed } from "./shared.js";

export const revise: Presenters<typeof REVISE> = {
  set: { render },
  append: {
    run: async (context, input) =>
      context.invoke(REVISE.append, input.text === "-" ? { ...input, text: await readInput() } : input),
    render,
  },
  replace: { render },
  merge: { render },
};

function render(result: Revised, flags: WriteOptions): Text {
  return result.applied ? renderChange("Done.", result, flags) : renderProposed(result, flags);
}
