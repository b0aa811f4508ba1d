/** Which ways of solving leave a certificate. */
import { InputError } from '../input-error.js';
import type { RouteOptions } from '../types.js';

export function notOffered(subject: string): InputError {
  return new InputError(
    `no certificate is offered for ${subject}. Certificates cover the native engine on sparse PCA, with required or forbidden features, a rectangular matrix, or components in turn. Leave out --certificate.`,
  );
}

export function checkRouteOffered({ backend = 'auto', recognition, cuts }: RouteOptions): void {
  if (backend !== 'auto' && backend !== 'native') throw notOffered(`--backend ${backend}`);
  if (recognition === false) throw notOffered('--no-recognition');
  if (cuts !== undefined) throw notOffered('--cuts');
}
