use std::ops::{Deref, DerefMut};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// An array that is stored as its `[index, value]` pairs that differ from the element's default.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Table<T, const N: usize>([T; N]);

impl<T: Default, const N: usize> Default for Table<T, N> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| T::default()))
    }
}

impl<T, const N: usize> Deref for Table<T, N> {
    type Target = [T; N];

    fn deref(&self) -> &[T; N] {
        &self.0
    }
}

impl<T, const N: usize> DerefMut for Table<T, N> {
    fn deref_mut(&mut self) -> &mut [T; N] {
        &mut self.0
    }
}

impl<T: Default + PartialEq + Serialize, const N: usize> Serialize for Table<T, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let set = self.0.iter().enumerate().filter(|(_, value)| **value != T::default());
        set.collect::<Vec<_>>().serialize(serializer)
    }
}

impl<'de, T: Default + Deserialize<'de>, const N: usize> Deserialize<'de> for Table<T, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut table = Self::default();
        for (index, value) in Vec::<(usize, T)>::deserialize(deserializer)? {
            let beyond = || serde::de::Error::custom(format!("index {index} is not below {N}"));
            *table.0.get_mut(index).ok_or_else(beyond)? = value;
        }
        Ok(table)
    }
}
