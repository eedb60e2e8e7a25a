"""From volumes to geology: tracking, extraction, flattening, faults, geologic time and lineaments."""
