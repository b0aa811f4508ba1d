import type { IParserErrorMessageProvider } from 'chevrotain';
import { CstParser } from './chevrotain.js';
import * as T from './tokens.js';

/** Each message is only what was expected; syntax-errors.ts writes the diagnostic around it. */
const expectations: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => expected.LABEL ?? expected.name,
  buildNotAllInputParsedMessage: () => 'the end of the statement',
  buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription ?? 'a value',
  buildEarlyExitMessage: () => 'a value',
};

/**
 * The grammar of one statement, LL(1) but for a constraint's heading. Values, relations and conditions share
 * the rule `formula`, because an opening bracket does not tell which follows; the checker tells them apart.
 */
export class StatementParser extends CstParser {
  constructor({ validate }: { readonly validate: boolean }) {
    super(T.vocabulary, {
      recoveryEnabled: true,
      maxLookahead: 1,
      nodeLocationTracking: 'onlyOffset',
      skipValidations: !validate,
      errorMessageProvider: expectations,
    });
    this.performSelfAnalysis();
  }

  /** Chevrotain's hook for resuming a list after an error, which takes quadratic time on a long list. */
  protected shouldInRepetitionRecoveryBeTried(): boolean {
    return false;
  }

  readonly statement = this.RULE('statement', () => {
    this.OR({
      ERR_MSG: 'a statement',
      DEF: [
        { ALT: () => this.SUBRULE(this.include) },
        { ALT: () => this.SUBRULE(this.parameter) },
        { ALT: () => this.SUBRULE(this.variable) },
        { ALT: () => this.SUBRULE(this.definition) },
        { ALT: () => this.SUBRULE(this.objective) },
        { ALT: () => this.SUBRULE(this.rounding) },
        { ALT: () => this.SUBRULE(this.constraint) },
      ],
    });
  });

  private readonly include = this.RULE('include', () => {
    this.CONSUME(T.Include);
    this.CONSUME(T.Text);
  });

  private readonly parameter = this.RULE('parameter', () => {
    this.CONSUME(T.Param);
    this.SUBRULE(this.typedName);
    this.OPTION(() => {
      this.CONSUME(T.Equals);
      this.SUBRULE(this.formula);
    });
  });

  private readonly variable = this.RULE('variable', () => {
    this.CONSUME(T.Var);
    this.SUBRULE(this.typedName);
  });

  private readonly typedName = this.RULE('typedName', () => {
    this.CONSUME(T.Name);
    // `var x[p]` is a misplaced size, and is best told that a colon was expected.
    this.OPTION2({ GATE: () => T.is(this.LA(3), T.In), DEF: () => this.SUBRULE(this.indices) });
    this.CONSUME(T.Colon);
    this.SUBRULE(this.type);
    this.OPTION(() => {
      this.CONSUME(T.In);
      this.SUBRULE(this.list);
    });
  });

  private readonly type = this.RULE('type', () => {
    this.CONSUME(T.Name);
    this.OPTION(() => this.SUBRULE(this.list));
  });

  private readonly definition = this.RULE('definition', () => {
    this.CONSUME(T.Let);
    this.CONSUME(T.Name);
    this.OPTION(() => this.SUBRULE(this.indices));
    this.CONSUME(T.Equals);
    this.SUBRULE(this.formula);
  });

  private readonly objective = this.RULE('objective', () => {
    this.CONSUME(T.Sense);
    this.SUBRULE(this.formula);
  });

  private readonly rounding = this.RULE('rounding', () => {
    this.CONSUME(T.Round);
    this.CONSUME(T.Name, { LABEL: 'variable' });
    this.CONSUME2(T.Name, { LABEL: 'by' });
    this.CONSUME3(T.Name, { LABEL: 'method' });
    this.SUBRULE(this.arguments);
  });

  private readonly constraint = this.RULE('constraint', () => {
    this.OPTION(() => this.CONSUME(T.Lazy));
    this.OPTION2({
      GATE: () => T.startsHeading([this.LA(1), this.LA(2), this.LA(3), this.LA(4)]),
      DEF: () => {
        this.OPTION3(() => this.CONSUME(T.Name));
        this.OPTION4(() => this.SUBRULE(this.indices));
        this.CONSUME(T.Colon);
      },
    });
    this.SUBRULE(this.formula);
    this.OPTION5(() => {
      this.CONSUME(T.Implies);
      this.SUBRULE2(this.formula);
    });
  });

  private readonly indices = this.RULE('indices', () => {
    this.CONSUME(T.OpenSquare);
    this.SUBRULE(this.domain);
    this.CONSUME(T.CloseSquare);
  });

  private readonly domain = this.RULE('domain', () => {
    this.SUBRULE(this.binder);
    this.MANY(() => {
      this.OR([{ ALT: () => this.CONSUME(T.Comma) }, { ALT: () => this.CONSUME(T.For) }]);
      this.SUBRULE2(this.binder);
    });
    this.OPTION(() => {
      this.CONSUME(T.Where);
      this.SUBRULE(this.formula);
    });
  });

  private readonly binder = this.RULE('binder', () => {
    this.CONSUME(T.Name);
    this.CONSUME(T.In);
    this.SUBRULE(this.sum);
    this.CONSUME(T.Range);
    this.SUBRULE2(this.sum);
  });

  private readonly formula = this.RULE('formula', () => {
    this.AT_LEAST_ONE_SEP({ SEP: T.Or, DEF: () => this.SUBRULE(this.conjunction) });
  });

  private readonly conjunction = this.RULE('conjunction', () => {
    this.SUBRULE(this.comparison);
    this.MANY(() => {
      this.CONSUME(T.And);
      this.SUBRULE2(this.comparison);
    });
  });

  private readonly comparison = this.RULE('comparison', () => {
    this.MANY(() => this.CONSUME(T.Not));
    this.SUBRULE(this.sum);
    this.MANY2(() => {
      this.CONSUME(T.Comparator);
      this.SUBRULE2(this.sum);
    });
  });

  private readonly sum = this.RULE('sum', () => {
    this.SUBRULE(this.product);
    this.MANY(() => {
      this.CONSUME(T.Additive);
      this.SUBRULE2(this.product);
    });
  });

  private readonly product = this.RULE('product', () => {
    this.SUBRULE(this.factor);
    this.MANY(() => {
      this.CONSUME(T.Multiplicative);
      this.SUBRULE2(this.factor);
    });
  });

  private readonly factor = this.RULE('factor', () => {
    this.MANY(() => this.CONSUME(T.Minus));
    this.SUBRULE(this.primary);
    this.MANY2(() => this.SUBRULE(this.suffix));
    this.OPTION(() => {
      this.CONSUME(T.Caret);
      this.SUBRULE(this.factor);
    });
  });

  private readonly suffix = this.RULE('suffix', () => {
    this.OR([
      { ALT: () => this.CONSUME(T.Prime) },
      {
        ALT: () => {
          this.CONSUME(T.OpenSquare);
          this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => this.SUBRULE(this.subscript) });
          this.CONSUME(T.CloseSquare);
        },
      },
    ]);
  });

  private readonly subscript = this.RULE('subscript', () => {
    this.OR({
      ERR_MSG: 'a value',
      DEF: [
        { ALT: () => this.CONSUME(T.Colon) },
        {
          ALT: () => {
            this.SUBRULE(this.sum);
            this.OPTION(() => {
              this.CONSUME(T.Range);
              this.SUBRULE2(this.sum);
            });
          },
        },
      ],
    });
  });

  private readonly primary = this.RULE('primary', () => {
    this.OR({
      ERR_MSG: 'a value',
      DEF: [
        { ALT: () => this.CONSUME(T.Numeral) },
        { ALT: () => this.CONSUME(T.Text) },
        { ALT: () => this.SUBRULE(this.list) },
        { ALT: () => this.SUBRULE(this.choice) },
        {
          ALT: () => {
            this.CONSUME(T.Name);
            this.OPTION(() => this.SUBRULE(this.arguments));
          },
        },
        {
          ALT: () => {
            this.CONSUME(T.OpenRound);
            this.SUBRULE(this.formula);
            this.CONSUME(T.CloseRound);
          },
        },
      ],
    });
  });

  private readonly list = this.RULE('list', () => {
    this.CONSUME(T.OpenSquare);
    this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => this.SUBRULE(this.formula) });
    this.CONSUME(T.CloseSquare);
  });

  private readonly choice = this.RULE('choice', () => {
    this.CONSUME(T.If);
    this.SUBRULE(this.formula);
    this.CONSUME(T.Then);
    this.SUBRULE(this.sum);
    this.CONSUME(T.Else);
    this.SUBRULE2(this.sum);
  });

  private readonly arguments = this.RULE('arguments', () => {
    this.CONSUME(T.OpenRound);
    this.MANY_SEP({ SEP: T.Comma, DEF: () => this.SUBRULE(this.formula) });
    this.OPTION(() => {
      this.CONSUME(T.For);
      this.SUBRULE(this.domain);
    });
    this.CONSUME(T.CloseRound);
  });
}
