//! A complete compiler in one file, which uses chumsky, ariadne and Cranelift in the simplest way.
//! It uses nothing from advcalc. `docs/tour.md` starts with this example.
//!
//! ```sh
//! cargo run --example tiny -- 'n = 1; while n < 100 { print n; n = n * 3; }'
//! ```

use std::collections::HashMap;
use std::io::{self, Write};
use std::process::ExitCode;

use ariadne::{Config, IndexType, Label, Report, ReportKind, Source};
use chumsky::pratt::{infix, left};
use chumsky::prelude::*;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{AbiParam, FuncRef, InstBuilder, Value, types::I64};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Linkage, Module, default_libcall_names};

enum Statement<'a> {
    Assign(&'a str, Expression<'a>),
    Print(Expression<'a>),
    While(Expression<'a>, Vec<Statement<'a>>),
}

enum Expression<'a> {
    Number(i64),
    /// A use of a variable. The span is needed for the error message if the name is not defined.
    Name(&'a str, SimpleSpan),
    Binary(char, Box<Expression<'a>>, Box<Expression<'a>>),
}

/// A compile error. chumsky's `Rich` has a span, and formats its own "found, expected" message.
type SourceError<'a> = Rich<'a, char>;

/// ```text
/// expression = atom { operator atom }        from loosest to tightest:  <   + -   *
/// atom       = number | name | "(" expression ")"
/// ```
fn expression<'a>() -> impl Parser<'a, &'a str, Expression<'a>, extra::Err<SourceError<'a>>> + Clone
{
    recursive(|expression| {
        // `validate` can report an error without stopping the parser.
        let number = text::int(10).validate(|digits: &str, extra, errors| {
            Expression::Number(digits.parse().unwrap_or_else(|_| {
                errors.emit(Rich::custom(extra.span(), "the number is too large"));
                0
            }))
        });
        let name = text::ident().map_with(|name, extra| Expression::Name(name, extra.span()));
        let parenthesised = expression.delimited_by(just('('), just(')'));
        let atom = choice((number, name, parenthesised)).labelled("a value").padded();
        let binary =
            |left, operator, right| Expression::Binary(operator, Box::new(left), Box::new(right));
        let level = |precedence, operators: &'static str| {
            infix(left(precedence), one_of(operators), move |left, operator, right, _| {
                binary(left, operator, right)
            })
        };
        atom.pratt((level(3, "*"), level(2, "+-"), level(1, "<")))
    })
}

/// ```text
/// statement = "print" expression ";" | "while" expression "{" { statement } "}"
///           | name "=" expression ";"
/// ```
fn statements<'a>() -> impl Parser<'a, &'a str, Vec<Statement<'a>>, extra::Err<SourceError<'a>>> {
    recursive(|statements| {
        let value = expression().then_ignore(just(';'));
        let print = text::keyword("print").ignore_then(value.clone()).map(Statement::Print);
        let repeat = text::keyword("while")
            .ignore_then(expression())
            .then(statements.delimited_by(just('{'), just('}')))
            .map(|(condition, body)| Statement::While(condition, body));
        let assign = text::ident()
            .then_ignore(just('=').padded())
            .then(value)
            .map(|(name, value)| Statement::Assign(name, value));
        choice((print, repeat, assign)).padded().repeated().collect().padded()
    })
}

/// Translates the tree into one Cranelift function, whose parameter points to the `Output`.
struct Translator<'a, 'f> {
    builder: FunctionBuilder<'f>,
    /// The program's variables. Cranelift's IR is in SSA form, but a `Variable` can be assigned
    /// many times, and the builder converts those assignments to SSA.
    variables: HashMap<&'a str, Variable>,
    print: FuncRef,
    output: Value,
    errors: Vec<SourceError<'a>>,
}

impl<'a> Translator<'a, '_> {
    fn statement(&mut self, statement: &Statement<'a>) {
        match statement {
            Statement::Assign(name, value) => {
                let value = self.expression(value);
                let declare = || self.builder.declare_var(I64);
                let variable = *self.variables.entry(name).or_insert_with(declare);
                self.builder.def_var(variable, value);
            }
            Statement::Print(value) => {
                let value = self.expression(value);
                self.builder.ins().call(self.print, &[self.output, value]);
            }
            Statement::While(condition, body) => {
                let [test, iteration, end] = std::array::from_fn(|_| self.builder.create_block());
                self.builder.ins().jump(test, &[]);
                self.builder.switch_to_block(test);
                let condition = self.expression(condition);
                self.builder.ins().brif(condition, iteration, &[], end, &[]);
                self.builder.switch_to_block(iteration);
                body.iter().for_each(|statement| self.statement(statement));
                self.builder.ins().jump(test, &[]);
                self.builder.switch_to_block(end);
            }
        }
    }

    fn expression(&mut self, expression: &Expression<'a>) -> Value {
        match expression {
            Expression::Number(number) => self.builder.ins().iconst(I64, *number),
            Expression::Name(name, span) => match self.variables.get(name) {
                Some(&variable) => self.builder.use_var(variable),
                None => {
                    // A placeholder value lets translation continue and find further errors.
                    self.errors.push(Rich::custom(*span, format!("`{name}` is not defined")));
                    self.builder.ins().iconst(I64, 0)
                }
            },
            Expression::Binary(operator, left, right) => {
                let left = self.expression(left);
                let right = self.expression(right);
                match operator {
                    '+' => self.builder.ins().iadd(left, right),
                    '-' => self.builder.ins().isub(left, right),
                    '*' => self.builder.ins().imul(left, right),
                    _ => {
                        let is_less = self.builder.ins().icmp(IntCC::SignedLessThan, left, right);
                        self.builder.ins().uextend(I64, is_less)
                    }
                }
            }
        }
    }
}

/// The stream that `print` writes to. `&mut dyn Write` is a fat pointer, so it is wrapped in a
/// struct whose address the compiled code can pass as a single pointer.
struct Output<'a>(&'a mut dyn Write);

extern "C" fn print(output: &mut Output, value: i64) {
    // A panic cannot unwind through the compiled code, so a write error is ignored.
    let _ = writeln!(output.0, "{value}");
}

fn compile_and_run<'a>(
    source: &'a str,
    output: &mut dyn Write,
) -> Result<(), Vec<SourceError<'a>>> {
    let program = statements().parse(source).into_result()?;

    // A module contains functions. `print` is imported by name from the current process.
    let mut jit = JITBuilder::new(default_libcall_names()).expect("a supported processor");
    jit.symbol("print", print as *const u8);
    let mut module = JITModule::new(jit);
    let mut signature = module.make_signature();
    signature.params = vec![AbiParam::new(I64); 2];
    let print = module.declare_function("print", Linkage::Import, &signature).expect("a new name");

    // A function must also declare, in its own IR, each function of the module that it calls.
    let mut context = module.make_context();
    context.func.signature.params.push(AbiParam::new(I64));
    let print = module.declare_func_in_func(print, &mut context.func);
    let mut scratch = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    let entry = builder.create_block();
    let parameter = builder.append_block_param(entry, I64);
    builder.switch_to_block(entry);
    let variables = HashMap::new();
    let mut translator =
        Translator { builder, variables, print, output: parameter, errors: vec![] };
    program.iter().for_each(|statement| translator.statement(statement));
    if !translator.errors.is_empty() {
        return Err(translator.errors);
    }
    translator.builder.ins().return_(&[]);
    // Sealing a block declares that it gets no more predecessors. The builder can then add the
    // block parameters that merge the values of each variable.
    translator.builder.seal_all_blocks();
    translator.builder.finalize(module.target_config());

    let main = module.declare_anonymous_function(&context.func.signature).expect("no name");
    module.define_function(main, &mut context).expect("valid IR");
    module.finalize_definitions().expect("executable memory");
    let code = module.get_finalized_function(main);
    // SAFETY: the function was declared with one pointer-sized parameter and C's convention.
    let main = unsafe { std::mem::transmute::<*const u8, extern "C" fn(&mut Output)>(code) };
    main(&mut Output(output));
    Ok(())
}

fn report(source: &str, error: &SourceError, stream: &mut dyn Write) -> io::Result<()> {
    let place = ("tiny", error.span().into_range());
    // chumsky's spans count bytes, but ariadne counts characters by default.
    Report::build(ReportKind::Error, place.clone())
        .with_config(Config::new().with_index_type(IndexType::Byte).with_color(false))
        .with_message(error)
        .with_label(Label::new(place).with_message("here"))
        .finish()
        .write(("tiny", Source::from(source)), stream)
}

fn main() -> io::Result<ExitCode> {
    let Some(source) = std::env::args_os().nth(1) else {
        eprintln!("give a program as the argument, such as 'print 6 * 7;'");
        return Ok(ExitCode::FAILURE);
    };
    let source = source.to_string_lossy();
    let Err(errors) = compile_and_run(&source, &mut io::stdout()) else {
        return Ok(ExitCode::SUCCESS);
    };
    errors.iter().try_for_each(|error| report(&source, error, &mut io::stderr()))?;
    Ok(ExitCode::FAILURE)
}

#[test]
fn programs_run_and_errors_are_shown() {
    let shown = |source| {
        let mut text = Vec::new();
        for error in compile_and_run(source, &mut text).err().unwrap_or_default() {
            report(source, &error, &mut text).unwrap();
        }
        String::from_utf8(text).unwrap()
    };
    assert_eq!(shown("n = 1; while n < 30 { print n; n = n * 3; }"), "1\n3\n9\n27\n");
    assert_eq!(shown("printed = 9 - 2 - (1 + 1) * 2; print printed;"), "3\n");
    assert!(
        shown("print 1;\nprint x;").starts_with("Error: `x` is not defined\n   ╭─[ tiny:2:7 ]")
    );
    assert!(shown("print 1 + ¿;").contains("expected a value"));
    assert!(shown("print 9223372036854775808;").contains("too large"));
}
