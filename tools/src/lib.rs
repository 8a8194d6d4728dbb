//! What works for any EXPRESS schema.

#[cfg(feature = "doc")]
pub mod doc;
#[cfg(feature = "pages")]
#[doc(hidden)]
pub mod html;
#[cfg(feature = "pages")]
#[doc(hidden)]
pub mod layout;
#[cfg(feature = "migrate")]
pub mod migrate;
#[cfg(feature = "signature")]
pub mod signature;
