//! What happens when an alternative with an action has been matched. `values` works that out.

use crate::base::Location;
use crate::source::{ActionId, BindingId};

/// What an alternative leaves on the stacks, in the order written.
#[derive(Clone, Debug, PartialEq)]
pub enum Recipe {
    /// A value of the rule with this index. Without a binding, it is passed on.
    Value(usize, Option<BindingId>),
    /// The span of the input that a term covers, which is bound to a name.
    Covered(BindingId),
    All(Vec<Recipe>),
    /// One of these, and then a mark with its index.
    Branches(Vec<Recipe>),
    /// A mark of 0; and if it is present, this and a mark of 1.
    Optional(Box<Recipe>),
    /// A mark of 0, and then any of these any number of times, each with a mark of its index plus
    /// one.
    Repeated(Vec<Recipe>),
}

impl Recipe {
    pub(super) const NOTHING: Self = Self::All(Vec::new());
}

#[derive(Clone, Debug)]
pub struct Reduction {
    /// The index of the rule.
    pub rule: usize,
    pub location: Location,
    /// `None` just drops a value of the rule.
    pub recipe: Option<Recipe>,
    /// `None` passes on the one thing in the recipe.
    pub action: Option<ActionId>,
    /// The reduction that takes the place of this one if its match holds a repair.
    pub recovery: Option<u32>,
}
