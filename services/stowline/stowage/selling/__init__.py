"""The booking desk: quotes, the room that is left, and the price of space that later bookings will want."""
