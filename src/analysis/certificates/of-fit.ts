/** `fit --certificate`: the flags say what the problem is. */
import type { Proof } from '../../backends/proof.js';
import type { Table } from '../../data/table.js';
import type { Selection } from '../fit/selection.js';
import type { FitOptions, FitResult } from '../types.js';
import { checkRouteOffered, notOffered } from './offer.js';
import { writeCertificate } from './write.js';

export class FitCertifier {
  private readonly proofs: Proof[] = [];
  readonly onProof = (proof: Proof): void => void this.proofs.push(proof);

  /** Throws an InputError where no certificate is offered. */
  constructor(private readonly options: FitOptions) {
    const flag = (['joint', 'nonnegative', 'shrink'] as const).find((name) => options[name]);
    if (flag) throw notOffered(`--${flag}`);
    checkRouteOffered(options);
  }

  /** Returns notes for the user. */
  async writeForFit(
    table: Table,
    sizes: readonly number[],
    selection: Selection,
    result: FitResult,
  ): Promise<string[]> {
    const { options } = this;
    const { rectangular, scale = 'correlation' } = options;
    const path = options.certificate!;
    const shifted = (positions: readonly number[]): number[] =>
      positions.map((at) => at + (rectangular ? table.rows : 0));
    const statement = {
      table,
      matrix: rectangular ? 'rectangular' : options.matrix ? 'symmetric' : scale,
      required: shifted(selection.required),
      forbidden: shifted(selection.forbidden),
      sizes: rectangular ? [sizes] : sizes.map((size) => [size]),
    } as const;
    const notes = await writeCertificate(
      path,
      statement,
      options,
      this.proofs.slice(0, result.components.length),
    );
    const extra = (['top', 'bootstrap'] as const).find(
      (name) => result.components.length > 0 && options[name],
    );
    return extra ? [...notes, `${path} covers the best component, and not what --${extra} adds.`] : notes;
  }
}
