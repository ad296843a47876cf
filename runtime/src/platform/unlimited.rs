//! What stands for `linux` on the systems whose limits are met only by running into them.

pub fn address_space() -> Option<u64> {
    None
}

pub fn mapped_bytes() -> Option<u64> {
    None
}

pub fn container_memory() -> Option<u64> {
    None
}

pub fn restrain_allocators() {}

pub fn expect_many_allocations() {}
