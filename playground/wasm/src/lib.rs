//! Passes bytes between `site/instance.js` and the compiler.

#![cfg(target_family = "wasm")]
#![expect(unsafe_code, reason = "this is the boundary with JavaScript")]

use std::cell::RefCell;
use std::panic;

use fsub::playground::Playground;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Writes the request, whose length `serve` was given.
    fn request(buffer: *mut u8);
    // These only read the module's memory, and are checked against its bounds.
    safe fn piece(json: *const u8, length: usize);
    safe fn answer(json: *const u8, length: usize);
    safe fn fault(message: *const u8, length: usize);
}

thread_local! {
    static PLAYGROUND: RefCell<Playground> = RefCell::default();
}

#[unsafe(no_mangle)]
pub extern "C" fn serve(length: usize) {
    let complain = |message: String| fault(message.as_ptr(), message.len());
    panic::set_hook(Box::new(move |panic| complain(panic.to_string())));
    let mut bytes = vec![0; length];
    // SAFETY: the buffer is as long as the request.
    unsafe { request(bytes.as_mut_ptr()) };
    let tell = &mut |json: &str| piece(json.as_ptr(), json.len());
    match PLAYGROUND.with_borrow_mut(|playground| playground.answer(&bytes, tell)) {
        Ok(json) => answer(json.as_ptr(), json.len()),
        Err(error) => complain(error.to_string()),
    }
}
