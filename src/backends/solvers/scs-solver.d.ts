/** The part of scs-solver that we use. The package has no types. */
declare module 'scs-solver' {
  export interface Settings {
    epsAbs: number;
    epsRel: number;
    epsInfeas: number;
    maxIters: number;
    timeLimitSecs: number;
    verbose: number;
    warmStart: boolean;
    delete?(): void;
  }

  /** Minimise c'x with Ax + s = b and s in the cones; A is in compressed columns. */
  export interface Data {
    m: number;
    n: number;
    A_x: ArrayLike<number>;
    A_i: ArrayLike<number>;
    A_p: ArrayLike<number>;
    b: ArrayLike<number>;
    c: ArrayLike<number>;
  }

  export interface Cones {
    z: number;
    l: number;
    q: number[];
    qsize: number;
  }

  export interface Iterate {
    x: ArrayLike<number>;
    y: ArrayLike<number>;
    s: ArrayLike<number>;
  }

  export interface Runtime {
    ScsSettings: new () => Settings;
    setDefaultSettings(settings: Settings): void;
    solve(
      data: Data,
      cones: Cones,
      settings: Settings,
      start: Iterate | null,
    ): Partial<Iterate> & { statusVal: number; info: { iter: number } };
  }

  export default function load(
    options: Record<'print' | 'printErr', (line: string) => void>,
  ): Promise<Runtime>;
}
