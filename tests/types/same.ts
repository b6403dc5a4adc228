// The files in this directory are only compiled, never run.

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2) ? true
  : false;

/** `same<A, B>(true)` compiles only if the types are identical. `any` matches only `any`. */
export declare function same<A, B>(proof: Same<A, B>): void;

/** `typeOf(value).is<T>(true)` compiles only if the value's type is exactly `T`. */
export declare function typeOf<A>(value: A): { is<B>(proof: Same<A, B>): void };
