/// The widest vector instructions to use, if the CPU has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Vectors {
    /// Whatever the target has without asking.
    Portable,
    /// 256 bits.
    Avx2,
}

impl Vectors {
    /// The widest that this CPU has, no wider than `self`.
    #[inline]
    pub fn supported(self) -> Self {
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        {
            if self >= Self::Avx2 && std::is_x86_feature_detected!("avx2") {
                return Self::Avx2;
            }
        }
        Self::Portable
    }
}
