//! Turns results into text, counts and JSON; knows no engine.
