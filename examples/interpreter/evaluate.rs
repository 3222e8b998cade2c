//! Runs a syntax tree.

use crate::syntax::{Expr, Fault, Node, Stmt};
use std::fmt;
use std::io::Write;

#[derive(Clone, PartialEq, PartialOrd)]
enum Value {
    Number(i64),
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// The variables in scope, the innermost last.
struct Scope<'a>(Vec<(&'a str, Value)>);

pub fn run(program: &[Node<Stmt<'_>>]) -> Result<(), Fault> {
    Scope(Vec::new()).block(program)
}

fn fault<T>(node: &Node<T>, message: impl Into<String>) -> Fault {
    Fault { span: node.span.clone(), message: message.into() }
}

impl<'a> Scope<'a> {
    fn block(&mut self, statements: &[Node<Stmt<'a>>]) -> Result<(), Fault> {
        let outer = self.0.len();
        statements.iter().try_for_each(|it| self.execute(it))?;
        self.0.truncate(outer);
        Ok(())
    }

    fn execute(&mut self, statement: &Node<Stmt<'a>>) -> Result<(), Fault> {
        match &*statement.kind {
            Stmt::Let(name, value) => {
                let value = self.evaluate(value)?;
                self.0.push((name, value));
            }
            Stmt::Assign(name, value) => *self.variable(name, statement)? = self.evaluate(value)?,
            Stmt::Print(value) => writeln!(std::io::stdout(), "{}", self.evaluate(value)?)
                .map_err(|error| fault(statement, format!("cannot print: {error}")))?,
            Stmt::If(test, yes, _) if self.holds(test)? => self.execute(yes)?,
            Stmt::If(_, _, no) => no.iter().try_for_each(|it| self.execute(it))?,
            Stmt::While(test, body) => {
                while self.holds(test)? {
                    self.execute(body)?;
                }
            }
            Stmt::Block(statements) => self.block(statements)?,
        }
        Ok(())
    }

    fn variable<T>(&mut self, name: &str, user: &Node<T>) -> Result<&mut Value, Fault> {
        let found = self.0.iter_mut().rfind(|it| it.0 == name);
        found
            .map(|it| &mut it.1)
            .ok_or_else(|| fault(user, format!("there is no variable `{name}`")))
    }

    fn holds(&mut self, test: &Node<Expr<'_>>) -> Result<bool, Fault> {
        Ok(self.evaluate(test)? != Value::Number(0))
    }

    fn evaluate(&mut self, expr: &Node<Expr<'_>>) -> Result<Value, Fault> {
        let result = match &*expr.kind {
            Expr::Number(number) => Ok(Value::Number(*number)),
            Expr::Text(text) => Ok(Value::Text((*text).into())),
            Expr::Variable(name) => Ok(self.variable(name, expr)?.clone()),
            Expr::Negate(operand) => apply(Value::Number(0), "-", self.evaluate(operand)?),
            Expr::Binary(a, sign, b) => apply(self.evaluate(a)?, sign, self.evaluate(b)?),
        };
        result.map_err(|message| fault(expr, message))
    }
}

fn apply(a: Value, sign: &str, b: Value) -> Result<Value, &'static str> {
    let number = match (&a, sign, &b) {
        (_, "==", _) => Some((a == b).into()),
        (_, "!=", _) => Some((a != b).into()),
        (_, "<", _) => Some((a < b).into()),
        (_, ">", _) => Some((a > b).into()),
        (&Value::Number(a), _, &Value::Number(b)) => match sign {
            "+" => a.checked_add(b),
            "-" => a.checked_sub(b),
            "*" => a.checked_mul(b),
            "/" => a.checked_div(b),
            _ => a.checked_rem(b),
        },
        (_, "+", _) => return Ok(Value::Text(format!("{a}{b}"))),
        _ => return Err("text can only be joined or compared"),
    };
    number.map(Value::Number).ok_or("this overflows, or divides by zero")
}
