//! Files in, a market out.
