/** Starts every prompt of `tend --run`. A conversation that has it is never imported, so a run cannot feed on its own output. */
export const RUN_MARK = "This is an unattended run of `vault tend`.";

/** Set for the agent that it starts, whose hooks then do nothing. */
export const RUN_VARIABLE = "BRAINVAULT_TENDING";
