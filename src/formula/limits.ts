/** Characters in one formula. */
export const MAX_FORMULA_LENGTH = 100_000;
/** Brackets, signs, powers and `?:` inside one another. */
export const MAX_FORMULA_NESTING = 256;
/** Distinct operations in one formula with the definitions that it uses, and in all definitions together. */
export const MAX_FORMULA_OPERATIONS = 50_000;
