//! Damaged encodings, each of which the verifier must refuse.
