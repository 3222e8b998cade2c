pub mod growth;
pub mod hard_cases;
pub mod real_code;
pub mod trees;
pub mod verdicts;
