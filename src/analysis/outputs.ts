import { DataError } from '../data/data-error.js';
import { InputError } from './input-error.js';

/** A file could not be written once the solve was over. The answer may have taken hours, so it comes along. */
export class Unwritten<Answer> extends InputError {
  constructor(
    faults: readonly DataError[],
    readonly answer: Answer,
  ) {
    super(faults.map(({ message }) => message).join(' '), { cause: faults[0] });
  }
}

/** Tries every writer, whichever of them fail. */
export async function withOutputs<Answer>(
  answer: Answer,
  writers: readonly (() => Promise<unknown>)[],
): Promise<Answer> {
  const faults: DataError[] = [];
  for (const write of writers) {
    try {
      await write();
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      faults.push(error);
    }
  }
  if (faults.length > 0) throw new Unwritten(faults, answer);
  return answer;
}

/** Shows an answer, also where its files could not be written; that error is then passed on. */
export async function showing<Answer>(
  solving: Promise<Answer>,
  show: (answer: Answer) => unknown,
): Promise<void> {
  const answer = await solving.catch(async (error: unknown) => {
    if (error instanceof Unwritten) await show(error.answer as Answer);
    throw error;
  });
  await show(answer);
}
