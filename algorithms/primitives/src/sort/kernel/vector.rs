//! Runs a loop with the widest vector instructions that the processor has.
//!
//! A kernel is written once, in plain loops over slices, and compiled for each set of instructions. So all versions have
//! the same result by construction, and none is written in intrinsics.

use std::sync::OnceLock;

/// A set of instructions that this processor has. Only [`Vectors::available`] makes one, which is what [`Vectors::run`]
/// relies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Vectors(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Vectors {
    /// The narrowest first.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let wider = {
            use std::is_x86_feature_detected as has;
            let has_avx2 = has!("avx2") && has!("bmi1") && has!("bmi2");
            [
                has_avx2.then_some(Level::Avx2),
                (has_avx2 && has!("avx512f") && has!("avx512vl")).then_some(Level::Avx512),
            ]
        };
        #[cfg(not(target_arch = "x86_64"))]
        let wider = [None];
        [Level::Portable].into_iter().chain(wider.into_iter().flatten()).map(Self)
    }

    /// The widest, unless `PDMLAB_SIMD` is `off`, or `avx2` to stop there.
    pub(super) fn chosen() -> Self {
        static CHOSEN: OnceLock<Vectors> = OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let setting = pdmlab_simulator::outside_memory(|| std::env::var("PDMLAB_SIMD").unwrap_or_default());
            let setting = pdmlab_simulator::OutsideMemory::new(setting);
            let limit = ["off", "avx2"].iter().position(|name| name.eq_ignore_ascii_case(setting.trim()));
            Self::available().take(limit.map_or(usize::MAX, |at| at + 1)).last().unwrap_or(Self(Level::Portable))
        })
    }

    /// Only what is inlined into `work` is compiled for these instructions, so mark it `#[inline(always)]`.
    #[inline(always)]
    #[allow(unsafe_code, reason = "the rows for sorting in `pdmlab-bench peers` earn it")]
    pub(super) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Level::Portable => work(),
            // SAFETY: `available` found these instructions.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { with_avx2(work) },
            // SAFETY: likewise.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { with_avx512(work) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,avx512f,avx512vl")]
fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}
