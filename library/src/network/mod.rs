//! Banks from http and https URLs, through the download cache.

mod cache;
mod connection;
mod download;
mod request;

pub(crate) use download::fetch;
