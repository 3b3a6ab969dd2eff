import { InvalidArgumentError, Option, type Command } from "commander";
import { DEFAULT_SETTINGS, FORMULATION_NAMES, QUADRATURE_NAMES, SOLVER_NAMES } from "../../core/forward/options.js";

function number(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) throw new InvalidArgumentError("It must be a number.");
  return Number(text);
}

export function parseCount(text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number above 0.");
}

/** The flags of `ForwardOptions`, for every command that solves a head. */
export function addForwardOptions(command: Command): Command {
  const choice = (flags: string, help: string, choices: readonly string[], preset: string): Option =>
    new Option(flags, `${help}; by default the study's, or ${preset}`).choices(choices);
  return command
    .addOption(
      choice("--formulation <name>", "the integral equations", FORMULATION_NAMES, DEFAULT_SETTINGS.formulation),
    )
    .addOption(
      choice(
        "--solver <name>",
        "auto takes the fastest that fits in memory",
        ["auto", ...SOLVER_NAMES],
        DEFAULT_SETTINGS.solver,
      ),
    )
    .option(
      "--tolerance <error>",
      `the relative error that hodlr and calderon may add; by default the study's, or ${DEFAULT_SETTINGS.tolerance}`,
      number,
    )
    .addOption(
      choice(
        "--quadrature <name>",
        "tight shows whether standard is enough",
        QUADRATURE_NAMES,
        DEFAULT_SETTINGS.quadrature,
      ),
    )
    .option("--threads <count>", "how many cores to use (default: all)", parseCount)
    .option("--no-cache", "neither read nor write the cache of factors and solutions");
}
