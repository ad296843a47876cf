//! JSON-RPC on a stream: from frames to messages, and back.

use std::io::{self, BufRead, Read, Write};

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::surrogates;

pub enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    /// `body` is the whole as it was sent, with the lone surrogates that `params` cannot hold.
    Notification {
        method: String,
        params: Value,
        body: Vec<u8>,
    },
    Response,
    /// `id` is null unless the message has a proper one.
    Malformed {
        id: Value,
        failure: Failure,
    },
}

pub struct Failure(pub ErrorCode, pub String);

/// The next message, or `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Message>> {
    let (mut length, mut has_headers) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_headers {
            break;
        }
        has_headers |= !line.is_empty();
        // What is left of a faulty frame may stand before the header.
        if let Some((_, digits)) = line.rsplit_once("content-length:") {
            length = digits.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length else {
        return Ok(Some(unparsable("the header gives no Content-Length".to_owned())));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok((body.len() as u64 == length).then(|| decode(body)))
}

fn decode(body: Vec<u8>) -> Message {
    let mut fields = match serde_json::from_str(&surrogates::replaced(&body)) {
        Ok(Value::Object(fields)) => fields,
        Ok(_) => return invalid(Value::Null, "a message must be an object"),
        Err(error) => return unparsable(error.to_string()),
    };
    let (id, params) = (fields.remove("id"), fields.remove("params").unwrap_or_default());
    let is_response = fields.contains_key("result") || fields.contains_key("error");
    let is_other_version = fields.get("jsonrpc").is_some_and(|version| version != "2.0");
    match (id, fields.remove("method")) {
        (_, None) if is_response => Message::Response,
        (Some(id), _) if !id.is_number() && !id.is_string() => {
            invalid(Value::Null, "an id must be a number or a string")
        }
        (id, _) if is_other_version => invalid(id.unwrap_or_default(), "jsonrpc must be \"2.0\""),
        (Some(id), Some(Value::String(method))) => Message::Request { id, method, params },
        (None, Some(Value::String(method))) => Message::Notification { method, params, body },
        (id, _) => invalid(id.unwrap_or_default(), "the method must be a string"),
    }
}

fn unparsable(reason: String) -> Message {
    Message::Malformed { id: Value::Null, failure: Failure(ErrorCode::ParseError, reason) }
}

fn invalid(id: Value, reason: &str) -> Message {
    Message::Malformed { id, failure: Failure(ErrorCode::InvalidRequest, reason.to_owned()) }
}

pub fn response(id: Value, answer: Result<Value, Failure>) -> Value {
    match answer {
        Ok(result) => json!({ "id": id, "result": result }),
        Err(Failure(code, message)) => {
            json!({ "id": id, "error": { "code": code as i32, "message": message } })
        }
    }
}

pub fn write(output: &mut impl Write, mut message: Value) -> io::Result<()> {
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
