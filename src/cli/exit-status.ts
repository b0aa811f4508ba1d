export const EXIT_REJECTED = 1;

/** Any answer, whatever its status, exits 0. */
export const EXIT_BAD_INPUT = 2;

/** EX_SOFTWARE of sysexits.h. */
export const EXIT_INTERNAL_FAULT = 70;
