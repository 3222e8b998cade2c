//! Runs a syntax tree.

use crate::names::{Name, Names};
use crate::syntax::{Expr, Fault, Node, Stmt};
use std::fmt;
use std::io::Write;

#[derive(Clone, PartialEq, PartialOrd)]
pub enum Value {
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

pub struct Scope<'a> {
    names: &'a Names,
    /// The innermost are last.
    variables: Vec<(Name, Value)>,
}

fn fault<T>(node: &Node<T>, message: impl Into<String>) -> Fault {
    Fault::new(&node.span, message)
}

impl<'a> Scope<'a> {
    pub fn new(names: &'a Names) -> Self {
        Self { names, variables: Vec::new() }
    }

    pub fn block(&mut self, statements: &[Node<Stmt>]) -> Result<(), Fault> {
        let outer = self.variables.len();
        statements.iter().try_for_each(|it| self.execute(it))?;
        self.variables.truncate(outer);
        Ok(())
    }

    fn execute(&mut self, statement: &Node<Stmt>) -> Result<(), Fault> {
        match &*statement.kind {
            Stmt::Let(name, value) => {
                let value = self.evaluate(value)?;
                self.variables.push((*name, value));
            }
            Stmt::Assign(name, value) => {
                *self.variable(*name, statement)? = self.evaluate(value)?
            }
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

    fn variable<T>(&mut self, name: Name, user: &Node<T>) -> Result<&mut Value, Fault> {
        let found = self.variables.iter_mut().rfind(|(own, _)| *own == name);
        found
            .map(|(_, value)| value)
            .ok_or_else(|| fault(user, format!("there is no variable `{}`", self.names.text(name))))
    }

    fn holds(&mut self, test: &Node<Expr>) -> Result<bool, Fault> {
        Ok(self.evaluate(test)? != Value::Number(0))
    }

    pub fn evaluate(&mut self, expr: &Node<Expr>) -> Result<Value, Fault> {
        let result = match &*expr.kind {
            Expr::Number(number) => Ok(Value::Number(*number)),
            Expr::Text(text) => Ok(Value::Text(text.clone())),
            Expr::Variable(name) => Ok(self.variable(*name, expr)?.clone()),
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
