import { Option, type Command } from "commander";
import { DEFAULT_SETTINGS, FORMULATION_NAMES, QUADRATURE_NAMES, SOLVER_NAMES } from "../../core/forward/options.js";
import { parseCount, parseNumber } from "./numbers.js";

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
      parseNumber,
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
