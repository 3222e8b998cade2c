#[derive(Debug, PartialEq)]
pub enum Term<'a> {
    Null,
    Truth(bool),
    Number(f64),
    Text(String),
    Name(&'a str),
    List(Vec<Self>),
    Prefix(&'a str, Box<Self>),
    Infix(Box<Self>, &'a str, Box<Self>),
    Select(Box<Self>, Box<Self>, Box<Self>),
    Apply(Box<Self>, Vec<Self>),
}

#[derive(Debug, PartialEq)]
pub enum Step<'a> {
    Let(&'a str, Option<Term<'a>>),
    Define(&'a str, Vec<&'a str>, Vec<Self>),
    Branch(Term<'a>, Box<Self>, Option<Box<Self>>),
    Loop(Term<'a>, Box<Self>),
    Leave(Option<Term<'a>>),
    Show(Term<'a>),
    Group(Vec<Self>),
    Evaluate(Term<'a>),
}

impl<'a> Term<'a> {
    pub fn infix(left: Self, operator: &'a str, right: Self) -> Self {
        Self::Infix(left.into(), operator, right.into())
    }

    pub fn select(test: Self, yes: Self, no: Self) -> Self {
        Self::Select(test.into(), yes.into(), no.into())
    }

    pub fn number(digits: &str) -> Self {
        Self::Number(digits.parse().expect("digits"))
    }

    pub fn text(quoted: &str) -> Self {
        Self::Text(quoted[1..quoted.len() - 1].chars().filter(|&it| it != '\\').collect())
    }
}

impl<'a> Step<'a> {
    pub fn branch(test: Term<'a>, yes: Self, no: Option<Self>) -> Self {
        Self::Branch(test, yes.into(), no.map(Box::new))
    }
}
