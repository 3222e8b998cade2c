pub mod growth;
pub mod hard_cases;
pub mod trees;
pub mod verdicts;
