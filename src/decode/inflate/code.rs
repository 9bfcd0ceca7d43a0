//! A canonical Huffman code, as deflate gives it: by the length of each symbol's code word.

pub const MAX_CODE_BITS: usize = 15;
/// The literals, the end of a block and the lengths, with two that only fill up the fixed code.
pub const MAX_SYMBOLS: usize = 288;

pub struct CanonicalCode {
    /// For each length, where its code words end among all, when they are padded to 15 bits.
    ends: [u16; MAX_CODE_BITS + 1],
    /// For each length, what to add to a code word to get its place in `symbols`.
    offsets: [u16; MAX_CODE_BITS + 1],
    /// For each length, how many symbols have a code word that is no longer.
    totals: [u16; MAX_CODE_BITS + 1],
    /// In the order of their code words.
    symbols: [u16; MAX_SYMBOLS],
}

impl CanonicalCode {
    pub const EMPTY: Self = CanonicalCode {
        ends: [0; 16],
        offsets: [0; 16],
        totals: [0; 16],
        symbols: [0; MAX_SYMBOLS],
    };

    /// Takes lengths of at most 15, where 0 is for an unused symbol. Returns false unless they
    /// make a complete code, or one with at most one word of one bit, as zlib allows.
    pub fn assign(&mut self, lens: &[u8]) -> bool {
        // Most symbols are unused in a small block, and which ones is hard to predict.
        let (mut used, mut used_count) = ([0_u16; MAX_SYMBOLS], 0);
        for (symbol, &len) in lens.iter().enumerate() {
            used[used_count] = (symbol as u16) << 4 | u16::from(len);
            used_count += usize::from(len != 0);
        }
        let used = used[..used_count].iter().map(|&entry| (entry >> 4, usize::from(entry % 16)));
        let mut counts = [0_u16; MAX_CODE_BITS + 1];
        used.clone().for_each(|(_, len)| counts[len] += 1);
        let (mut end, mut total) = (0_u32, 0_u16);
        let mut places = [0; MAX_CODE_BITS + 1];
        for len in 1..=MAX_CODE_BITS {
            places[len] = total;
            self.offsets[len] = total.wrapping_sub((end >> (MAX_CODE_BITS - len)) as u16);
            end += u32::from(counts[len]) << (MAX_CODE_BITS - len);
            total += counts[len];
            (self.ends[len], self.totals[len]) = (end as u16, total);
        }
        if end != 1 << MAX_CODE_BITS && (total > 1 || total != counts[1]) {
            return false;
        }
        for (symbol, len) in used {
            self.symbols[usize::from(places[len])] = symbol;
            places[len] += 1;
        }
        true
    }

    /// Whether any bits start with a code word.
    pub fn is_complete(&self) -> bool {
        self.ends[MAX_CODE_BITS] == 1 << MAX_CODE_BITS
    }

    /// The symbols whose code words have `len` bits, each with its word as the input holds it.
    #[inline(always)]
    pub fn words(&self, len: usize) -> impl Iterator<Item = (usize, usize)> {
        let offset = self.offsets[len];
        (self.totals[len - 1]..self.totals[len]).map(move |place| {
            let word = place.wrapping_sub(offset).reverse_bits() >> (16 - len);
            (usize::from(self.symbols[usize::from(place)]), usize::from(word))
        })
    }

    /// The symbol that `bits` start with, and the length of its code word.
    #[inline(always)]
    pub fn decode(&self, bits: u64) -> Option<(usize, u32)> {
        let padded = (bits as u16).reverse_bits() >> 1;
        let len = usize::from(self.ends.iter().map(|&end| u16::from(end <= padded)).sum::<u16>());
        let offset = *self.offsets.get(len)?;
        let place = (padded >> (MAX_CODE_BITS - len)).wrapping_add(offset);
        Some((usize::from(self.symbols[usize::from(place)]), len as u32))
    }
}
