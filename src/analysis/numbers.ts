/** Numbers for people to read. JSON output keeps every digit. */

const DIGITS = 7;

export function formatNumber(value: number, digits = DIGITS): string {
  const rounded = Number(value.toPrecision(digits));
  const magnitude = Math.abs(rounded);
  return magnitude !== 0 && (magnitude < 1e-4 || magnitude >= 1e12)
    ? rounded.toExponential()
    : String(rounded);
}

/** Rounded in one direction, so that a printed bound is still a bound. */
export function formatDirected(value: number, direction: 'up' | 'down', digits = DIGITS): string {
  const sign = direction === 'up' ? 1 : -1;
  const [mantissa, exponent] = value.toExponential(digits - 1).split('e');
  if (sign * (Number(`${mantissa}e${exponent}`) - value) >= 0) return formatNumber(value, digits);
  const lastPlaces = Number(mantissa.replace('.', '')) + sign;
  return formatNumber(Number(`${lastPlaces}e${Number(exponent) - digits + 1}`), digits);
}

/** Three significant digits, so that only nothing prints as 0%. */
export function formatShare(share: number): string {
  const text = formatNumber(100 * share, 3);
  return text === '100' && share < 1 - 1e-9 ? '>99.9%' : `${text}%`;
}

/** Rounded up. A gap too small to read as a percentage stays a fraction, as --gap takes it. */
export function formatGap(gap: number): string {
  return gap < 1e-4 ? formatDirected(gap, 'up', 2) : `${formatDirected(100 * gap, 'up', 3)}%`;
}

/** Four decimals, unless they would hide a non-zero. */
export function formatLoading(loading: number): string {
  return loading !== 0 && Math.abs(loading) < 5e-5 ? loading.toExponential(1) : loading.toFixed(4);
}
