// What the user has asked of sbatch, with --sbatch or in its environment variables.

type Environment = Readonly<Record<string, string | undefined>>;

/** For each of our requests, the options and variables that take its place. sbatch refuses some of them together. */
const RIVALS: Record<string, { options: string[]; variables: string[] }> = {
  "--cpus-per-task": { options: ["--cpus-per-task", "--cpus-per-gpu"], variables: ["SBATCH_CPUS_PER_GPU"] },
  "--mem": {
    options: ["--mem", "--mem-per-cpu", "--mem-per-gpu"],
    variables: ["SBATCH_MEM_PER_NODE", "SBATCH_MEM_PER_CPU", "SBATCH_MEM_PER_GPU"],
  },
  "--time": { options: ["--time"], variables: ["SBATCH_TIMELIMIT"] },
};

const nameOf = (argument: string): string => argument.split("=")[0];

/** sbatch takes any start of an option's name that fits no other. */
const spells = (argument: string, option: string): boolean => option.startsWith(nameOf(argument));

/** Those of our requests that the user has left to us. One on the command line would override the user's variable. */
export function withoutOverridden(needs: readonly string[], given: readonly string[], env: Environment): string[] {
  return needs.filter((need) => {
    const { options, variables } = RIVALS[nameOf(need)];
    const isGiven = (option: string): boolean => given.some((argument) => spells(argument, option));
    return !options.some(isGiven) && !variables.some((name) => env[name]);
  });
}

/** The clusters that the jobs may go to, if they are not the local one. */
export function clustersAskedFor(given: readonly string[], env: Environment): string[] {
  const option = given.findLast((argument) => spells(argument, "--clusters"));
  const lists = option ? [option.split("=")[1]] : [env.SBATCH_CLUSTERS, env.SLURM_CLUSTERS];
  return lists.flatMap((list) => list?.split(",") ?? []).filter(Boolean);
}
