/// How samples are interpolated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Quality {
    Eco,
    #[default]
    Standard,
    Best,
}
