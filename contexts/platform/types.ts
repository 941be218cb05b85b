/** All that compiling and running ask of the world around them. Node has one implementation, and browsers another. */

export const MEGABYTE = 1 << 20;

/** The files of one program, each named from the entry file's folder. */
export interface ProgramFiles {
  readonly entry: string;
  /** The name of the file that `path` means where `importer` writes it. */
  resolve(path: string, importer: string): string;
  /** The name of the file `path` in a folder that the user gave, as with `-I`. */
  inFolder(folder: string, path: string): string;
  /** Whether it is an ordinary file. */
  has(name: string): boolean;
  read(name: string): Uint8Array;
  /** What to call a file in a message, so that the user can open it. */
  shown(name: string): string;
}

/** Results, by all that they depend on. An entry may be lost at any time. */
export interface Store {
  read(key: string): Uint8Array | undefined;
  write(key: string, content: string | Uint8Array): void;
}

export interface Cache {
  /** The results of some of arac's modules, which lapse when their code or that of their imports changes. */
  of(...modules: string[]): Store;
  /** Drops old entries if there are too many. */
  trim(): void;
}

export interface Workers<Task, Outcome> {
  run(task: Task): Promise<Outcome>;
  close(): Promise<void>;
}

export interface Platform {
  /** The user's files. Each fault is an `InputError`. */
  readonly files: {
    has(path: string): boolean;
    read(path: string, limit: number): Uint8Array;
    /** The paths of a library folder's `.ara` files, in order. */
    listLibrary(folder: string): string[];
    ofProgram(path: string): ProgramFiles;
  };
  /** The package's own files, named from its root. */
  readonly shipped: {
    /** The `.ara` files at any depth of a folder, in order, named from that folder. */
    list(folder: string): string[];
    read(name: string): Uint8Array;
    /** `tree-sitter-c.wasm` */
    grammarOfC(): Uint8Array;
  };
  /** `false` is no cache, and a string names its folder. */
  openCache(option?: boolean | string): Cache;
  /** In hexadecimal. */
  sha256(data: string | Uint8Array): string;
  /** How many threads can work at once. */
  threads(): number;
  /** Threads that call a function which one of arac's modules exports. Its argument and result are plain data. */
  startWorkers<Task, Outcome>(module: string, name: string, count: number): Promise<Workers<Task, Outcome>>;
}

export const NO_CACHE: Cache = { of: () => ({ read: () => undefined, write() {} }), trim() {} };
