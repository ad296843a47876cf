// What tools/build.js takes from the repository.
declare module "fsub:repository" {
  export const keywords: string[];
  /** The paper's come first. Each is named by its path within `examples/`. */
  export const examples: import("./protocol.js").Work[];
  export const compilerFile: string;
  export const workerFile: string;
}
