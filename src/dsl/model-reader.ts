import { checkConstraints } from './check/constraints.js';
import { checkConvexity } from './check/convexity.js';
import { Declarations } from './check/declarations.js';
import { ExpressionChecker } from './check/expressions.js';
import { checkRounding } from './check/rounding.js';
import { Scope, whereIs } from './check/scope.js';
import { requireScalar } from './check/shapes.js';
import { BASES } from './check/types.js';
import { type Diagnostic, ModelError, textOf } from './diagnostic.js';
import { attempt, fail } from './fault.js';
import { Files, type IncludeResolver } from './files.js';
import { abandon, Abandoned, limitFaults, MAX_CHARACTERS, MAX_DECLARATIONS } from './limits.js';
import { parseFile } from './parse/parse-file.js';
import type { Statement, StatementOf } from './parse/tree.js';
import type { Constraint, Model, Objective, Rounding, Source, Span } from './syntax.js';

/** Whether a file has had its `subject to`. */
interface Section {
  isOpen: boolean;
}

const INDEX_HELP = 'use vectors and indexed constraints, and give the numbers as parameters';

/** Reads one model: walks its statements in order, through includes, and gathers what they say. */
export class ModelReader {
  private readonly diagnostics: Diagnostic[] = [];
  private readonly scope = new Scope();
  private readonly checker = new ExpressionChecker(this.scope);
  private readonly declarations = new Declarations(this.scope, this.checker);
  private readonly files: Files;
  private readonly constraints: Constraint[] = [];
  /** Where the objective, the rounding and each named constraint were first given. */
  private readonly claimed = new Map<string, Span>();
  /** The names in constraints that could not be checked. */
  private readonly inDoubt = new Set<string>();
  private objective?: Objective;
  private rounding?: Rounding;
  private characters = 0;
  private declarationCount = 0;

  constructor(source: Source, include: IncludeResolver | undefined) {
    this.files = new Files(source, include);
  }

  read(): Model {
    const { files, constraints, diagnostics, scope } = this;
    try {
      this.readFile(files.root);
      const inDoubt = (name: string): boolean => scope.incomplete || this.inDoubt.has(name);
      checkConvexity(this.objective, constraints, inDoubt, diagnostics);
    } catch (error) {
      if (!(error instanceof Abandoned)) throw error;
    }
    const { objective, rounding } = this;
    if (diagnostics.length > 0) throw new ModelError(files.inReadingOrder(diagnostics));
    const optional = { ...(objective && { objective }), ...(rounding && { rounding }) };
    return { source: files.root, declarations: this.declarations.list(), constraints, ...optional };
  }

  private readFile(source: Source): void {
    if ((this.characters += source.text.length) > MAX_CHARACTERS) {
      const message = `this file takes the model past the limit of ${MAX_CHARACTERS.toLocaleString('en-US')} characters`;
      abandon(this.diagnostics, { source, start: 0, end: 1 }, message, INDEX_HELP);
    }
    const statements = parseFile(source, this.diagnostics);
    const section = { isOpen: false };
    for (const { name } of statements.filter(isDeclaration)) {
      this.scope.announce(name);
      if (++this.declarationCount <= MAX_DECLARATIONS) continue;
      const message = `this takes the model past the limit of ${MAX_DECLARATIONS.toLocaleString('en-US')} declarations`;
      abandon(this.diagnostics, name.span, message, INDEX_HELP);
    }
    for (const statement of statements) {
      limitFaults(this.diagnostics);
      this.scope.startStatement();
      const isSound = attempt(this.diagnostics, () => {
        this.readStatement(statement, section);
        return true;
      });
      if (isSound) continue;
      if (isDeclaration(statement)) this.scope.excuse(statement.name.text);
      if (statement.kind === 'include') this.scope.incomplete = true;
      if (statement.kind === 'constraint') {
        for (const word of textOf(statement.span).split(/\W+/)) this.inDoubt.add(word);
      }
    }
  }

  private readStatement(statement: Statement, section: Section): void {
    switch (statement.kind) {
      case 'subject to':
        section.isOpen = true;
        return;
      case 'unreadable':
        return this.allowFor(statement, section);
      case 'include':
        return this.files.include(statement.path, this.diagnostics, (source) => this.readFile(source));
      case 'parameter':
      case 'variable':
        return this.declarations.addTyped(statement);
      case 'definition':
        return this.declarations.addDefinition(statement);
      case 'objective': {
        const { span, sense, body } = statement;
        this.claim('an objective', span, 'keep one: add the two with weights, or make one a constraint');
        this.objective = { span, sense, expression: requireScalar(this.checker.value(body), 'an objective') };
        return;
      }
      case 'rounding':
        this.claim('a `round`', statement.span, 'keep one of them');
        this.rounding = checkRounding(statement, this.checker);
        return;
      case 'constraint':
        return this.readConstraint(statement, section);
    }
  }

  /** Keeps a syntax error from causing more errors further on. */
  private allowFor({ keyword, names }: StatementOf<'unreadable'>, section: Section): void {
    if (keyword === 'include') this.scope.incomplete = true;
    const mayDeclare = keyword === undefined ? !section.isOpen : ['param', 'var', 'let'].includes(keyword);
    for (const name of names) {
      if (mayDeclare) this.scope.excuse(name);
      if (keyword === undefined || keyword === 'lazy') this.inDoubt.add(name);
    }
    if (names.includes('subject')) section.isOpen = true;
  }

  private claim(what: string, span: Span, help: string): void {
    const earlier = this.claimed.get(what);
    if (earlier === undefined) this.claimed.set(what, span);
    else {
      const message = `the model already has ${what}, at ${whereIs(earlier, span)}`;
      this.diagnostics.push({ code: 'duplicate-statement', span, message, help });
    }
  }

  private readConstraint(statement: StatementOf<'constraint'>, section: Section): void {
    const { name, span, body } = statement;
    this.refuseBareDeclaration(statement, section);
    if (!section.isOpen && body.kind === 'comparison') {
      section.isOpen = true;
      const message = 'this constraint has no `subject to` before it in its file';
      const help = 'add a line `subject to` above the first constraint';
      this.diagnostics.push({ code: 'missing-subject-to', span, message, help });
    }
    if (name) this.claim(`a constraint named \`${name.text}\``, name.span, 'rename one of them');
    for (const constraint of checkConstraints(statement, this.checker)) this.constraints.push(constraint);
  }

  /** `k: integer` and `n = 3` parse as constraints, but are declarations that lack their keyword. */
  private refuseBareDeclaration({ name, body, span }: StatementOf<'constraint'>, section: Section): void {
    const head = body.kind === 'index' ? body.target : body;
    if (name && head.kind === 'name' && BASES.some((base) => base === head.text)) {
      for (const word of textOf(span).split(/\W+/)) this.scope.excuse(word);
      const help = 'start it with `param` for data, or `var` for an unknown';
      fail('missing-keyword', name.span, `the declaration of \`${name.text}\` has no keyword`, help);
    }
    if (section.isOpen || body.kind !== 'comparison' || body.operators[0].text !== '=') return;
    const [target] = body.operands;
    if (target.kind !== 'name' || this.scope.find(target.text) !== undefined) return;
    this.scope.excuse(target.text);
    const message = `the definition of \`${target.text}\` has no keyword`;
    fail('missing-keyword', target.span, message, `write \`let ${target.text} = ...\``);
  }
}

function isDeclaration(
  statement: Statement,
): statement is StatementOf<'parameter' | 'variable' | 'definition'> {
  return statement.kind === 'parameter' || statement.kind === 'variable' || statement.kind === 'definition';
}
