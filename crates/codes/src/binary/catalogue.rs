//! Every code by name: `N24_K12_D8` has length 24, dimension 12 and distance 8.
//!
//! A program that names a code here, and never asks [`BinaryCode`] to find one, links no other
//! code's tables or decoder. The generator matrices are part of the stream format.

// Written by `cargo xtask inner-codes`. Row i is the codeword of message bit i, as 64-bit limbs with
// the lowest first. Coordinates are ordered so that every aligned run of k is an information set.

use super::{BinaryCode, binary_code};

/// A parity bit.
#[rustfmt::skip]
pub static N17_K16_D2: BinaryCode = binary_code!(17, 16, 2, by_search, [
    0x10001, 0x10002, 0x10004, 0x10008, 0x10010, 0x10020, 0x10040, 0x10080,
    0x10100, 0x10200, 0x10400, 0x10800, 0x11000, 0x12000, 0x14000, 0x18000,
]);

/// A shortened extended Hamming code.
#[rustfmt::skip]
pub static N22_K16_D4: BinaryCode = binary_code!(22, 16, 4, by_search, [
    0x2c0001, 0x1c0002, 0x370004, 0x3e0008, 0x380010, 0x2f0020, 0x190040, 0x160080,
    0x310100, 0x260200, 0x1a0400, 0x290800, 0x071000, 0x232000, 0x0e4000, 0x1f8000,
]);

/// A shortened extended BCH code.
#[rustfmt::skip]
pub static N27_K16_D6: BinaryCode = binary_code!(27, 16, 6, by_search, [
    0x2710001, 0x5f70002, 0x6570004, 0x46a0008, 0x7b20010, 0x3fb0020, 0x7600040, 0x6b50080,
    0x7090100, 0x38c0200, 0x7d40400, 0x36d0800, 0x4a31000, 0x12e2000, 0x1f04000, 0x01f8000,
]);

/// An extended BCH code.
#[rustfmt::skip]
pub static N32_K16_D8: BinaryCode = binary_code!(32, 16, 8, by_search, [
    0x57900001, 0xab900002, 0xc24d0004, 0xfd2b0008, 0x854b0010, 0xcf080020, 0x490f0040, 0x79180080,
    0x7bf40100, 0x4aff0200, 0x52e10400, 0xb5880800, 0x5f3e1000, 0xeb3d2000, 0x0e4e4000, 0x2ae28000,
]);

/// The extended quadratic-residue code of length 48, shortened.
#[rustfmt::skip]
pub static N40_K16_D12: BinaryCode = binary_code!(40, 16, 12, by_search, [
    0x987b500001, 0xb0f6210002, 0x27d7750004, 0x89955c0008,
    0x932a390010, 0x606f450020, 0x0a93d30040, 0x1527270080,
    0xec75790100, 0x549c9c0200, 0x6374e00400, 0xca9fae0800,
    0x1949b31000, 0xf4a8512000, 0xa31dfb4000, 0xc63b778000,
]);

/// The Goppa code of x^9 + 1 over GF(64), extended.
#[rustfmt::skip]
pub static N56_K16_D20: BinaryCode = binary_code!(56, 16, 20, by_search, [
    0xcf0dff016b0001, 0x69eba753660002, 0xba4922c9f40004, 0xf3fe0de7040008,
    0xb63be7970a0010, 0x7475057c310020, 0x22497dbc680040, 0xc53180ea5f0080,
    0x85574f0e070100, 0xa90ad16e630200, 0x5153bc75c00400, 0x7088fc632d0800,
    0x37e663d87a1000, 0xd3743f38ae2000, 0x586d566fea4000, 0x84e143c7b98000,
]);

/// An extended BCH code.
#[rustfmt::skip]
pub static N64_K16_D24: BinaryCode = binary_code!(64, 16, 24, by_search, [
    0x935bd2ab3cdc0001, 0x8d3da4ca8cc90002, 0xde3c1271c1e80004, 0x3ecd794563080008,
    0x6da977f019e30010, 0x60e2c68e07fc0020, 0x4b8611b2db590040, 0x3cd25710c26f0080,
    0x1756efc58eac0100, 0x34313b44fdfe0200, 0x4b539d3922a60400, 0x2b0e40dd32bd0800,
    0x942be2d5451d1000, 0x6f28bc00a37d2000, 0xce97406b38634000, 0x0dd902ad57698000,
]);

/// Reed–Solomon \[16,4\] over GF(16), concatenated with \[8,4,4\].
#[rustfmt::skip]
pub static N128_K16_D52: BinaryCode = binary_code!(128, 16, 52, by_search, [
    0xf4a6282735070001, 0xce168dde1b904aee, 0x4d09fe00d5b80002, 0xa9126f0283a5279d,
    0xf7ab848cdd060004, 0x8aba5ce05abbba59, 0x3f7b1a783ee40008, 0x151706b7488eaadb,
    0xf0cd02bc40740010, 0xcfa1eddfffdeaded, 0x27e0a92547770020, 0x9323c4ba9d2fbaba,
    0x0f115f6597db0040, 0xbff1b84be850074c, 0x02539c5fd2950080, 0x4d8120df1ce6ff12,
    0xfe1888cbe3840100, 0x4e80798bf21f8430, 0xddfd96b99f5f0200, 0x28dc023488141878,
    0xf8cd8f68d3170400, 0x7a2f39676612f908, 0x72b6e14fabd10800, 0x37711a8d1d7a20be,
    0x266668d7ffb61000, 0x4d465be0a43e0ada, 0x7b558941081c2000, 0x2b16f5dbc84a2ba8,
    0x4f09d6112a8a4000, 0x14eeaf3c04558a8f, 0xef4b985d67d28000, 0xf018afd78afa8304,
]);

/// A subcode of an extended BCH code.
#[rustfmt::skip]
pub static N256_K16_D112: BinaryCode = binary_code!(256, 16, 112, by_search, [
    0x4d2aaa8e1f770001, 0x204dd88ff73a7f9a, 0xef8e93d293fffa3c, 0xef3e5d396d3866fe,
    0xce4c1849385a0002, 0x789f2791beb336df, 0x6f42ccc576181c78, 0x6e80e086b4ad49dd,
    0x5532fdea2ee60004, 0x0a0d84a70a46d8ce, 0x50e694250a5df127, 0x4772a493c11ce0e4,
    0xe4c11db83cbc0008, 0x15ca2c277d7a0598, 0x6051b90dfc638e20, 0x5b14a26d76b84a09,
    0xd0c53ef47bb40010, 0x775e354a4768f4ce, 0xb4db2c220e36a287, 0xdaa3fde8bc3c8936,
    0xd26c0dd61c220020, 0x1919c80873335dc3, 0x2bd53b5cef8612a4, 0x7580c311af4409fb,
    0x8b905b74c2840040, 0x6810598ecaf6cffa, 0x34ec868b660ee42d, 0xebe83ffef7f0172f,
    0xf978928034680080, 0x34df634c9b34cc31, 0x054bf017ef921f38, 0x40ccfb4b48cd8203,
    0xf5bb063c78f80100, 0x2310fdfab1b0fd65, 0x5f44dd9ecd84ad8d, 0x10435acc6fc5257c,
    0x012036f054f00200, 0x0c24a09df895e137, 0x5c546dd0ed46d234, 0xb8ea885f88cefda2,
    0xc009ddf69fb60400, 0xddb5039f3a76af08, 0xf439feaa780d1cdc, 0x9bdb5a2a8e42484d,
    0x3c317aec1d000800, 0xf122183431997504, 0xe6e73be6e92e0ae5, 0x6b226fdb3c99fab0,
    0x35761f5ad7e81000, 0xdd03d1482450cbbc, 0x4987c20b008a4933, 0x0bc2c81f745593e7,
    0x219836c4a37c2000, 0x20b9164eaac13525, 0x36d802739d0b9ed6, 0xe36bb98cf49b5fec,
    0x2a03b646c4e24000, 0xeecf9ee165adf432, 0x4d49197ea2bb4827, 0xb544e7ca8e71fb3f,
    0x8b655fb2453a8000, 0x9ab470ca0d250ddf, 0xc2f540260ad1dbc8, 0x639dcfc966e432c7,
]);

/// A subcode of an extended BCH code.
#[rustfmt::skip]
pub static N512_K16_D240: BinaryCode = binary_code!(512, 16, 240, by_search, [
    0x8c7dc684af680001, 0x385eb6ddf81ca6f8, 0x635969ae4a8ab320, 0x4b1e415433e98d3b,
    0x2a2b7a5b81d0150d, 0x2544dc62b6e9d158, 0x9c537d33f8f61479, 0x28ad9414f1108917,
    0x1a44697168830002, 0x2df2f49a91b52b22, 0xff7b696e3c1805a5, 0x2a444230ba2dce8b,
    0x5fa344ebe63da0be, 0x7f7a329e4d627e13, 0x50f116dbf7f4ff8f, 0x87a01b60abcb9b0a,
    0x286b306155d50004, 0xfd4e1629df9a8815, 0xe7f3cc0da89b0c04, 0xec724fb16872798c,
    0x6dfd53c3dfd9fc15, 0xed5aa979d3ae9d08, 0xac6b1fd01a6bb4b7, 0x9eeb8a5c20e10914,
    0x3020fb04f58c0008, 0x26ef5ce72caf9eb0, 0xd97539a08f3a70f1, 0x5b7c1698e62bb9a0,
    0xfed9c6b024ccc749, 0x2abcbc8f38149995, 0x77a192006f93a525, 0x8812806233ef8621,
    0x5591b24be4b00010, 0x3ea9a7bf0a20cbb3, 0xd5bcbf8e427ae18f, 0x4045792b3192ef71,
    0xce9b1b200d431d98, 0x9453624b392bdb2b, 0xb86ca04684761d15, 0xc0883ddd3900f939,
    0x65342c4dc1cd0020, 0x319b93dfb09c06d4, 0xaf05455c196c82f9, 0xd778fe5a4d7a7d5b,
    0xf1856e56e3ae5438, 0x7b3a3875c3edcc56, 0xc1d9a6f50abb2a1c, 0x6ba1c8627b6a1143,
    0xb7b0b7fd70d50040, 0x012629bf71b72098, 0x9c91f7e4ac03ef82, 0x4b4cc26c14dc0a85,
    0x265b79c48182997e, 0xc20fac6149124f0e, 0xe7cd8c909e9313ad, 0x6a3ef5c017a47742,
    0xc6c7a5afdfb70080, 0x816ecbc4ba9b0293, 0x665b2fbceac795d1, 0xcd42019487ca5815,
    0xe4f2d9bbc43d369c, 0x34a6ba99d9fe547e, 0xb70ca3e1e1896fbe, 0xebe7f1c0ad43bb3f,
    0xe18e982e68560100, 0x59536e6cb63e91f5, 0x1b29b371040dab28, 0x7d60dd174cd17410,
    0xe67375effbe2f886, 0x281ddfb823fbeb1f, 0xcf64d0a8157b8519, 0x57b01873e387433a,
    0xf5c5acfd56860200, 0x05d07b582ae002e0, 0x44643d2e65113435, 0x809bc1e293da43cf,
    0xe120ccb7a45584ec, 0xeed05c578f63a1f9, 0x4a1ecc0e18f64d99, 0xb16cbf2d4428b75d,
    0x1fbb74092a0e0400, 0x21805dd80879d7ed, 0xe1bb461bf22ddac0, 0x7f7bb39bfd787deb,
    0x817ec8fd4cdd36fc, 0x2bf9daaced73a2d5, 0xb444e4ca34cf0cb6, 0x72c2aab3d5657b92,
    0x6a0873ccc6c60800, 0xa9c3c6bc3c4cf1b1, 0x1e166f26b3c5c924, 0x0f6239375e7fc841,
    0x70b07852ace471cf, 0xb5a661a95265d803, 0x0691dcddf1ed7054, 0x1effdb1f78abf7cc,
    0x1d958c4b7b0a1000, 0x0b51c86743bba2d2, 0xbd9c1b482507e1ef, 0xe74583613de9967d,
    0x11d13e21d279855a, 0x4237173cef4cc59a, 0xee7a547f527e43cb, 0xf46d68cb6f47e0d0,
    0x9b93c23549d62000, 0xa9b6828b0743caeb, 0xeebd1698f9dcefd1, 0xa4984d209a24dc1d,
    0x2a7ade724c70d188, 0x71d088de96e9154b, 0x0fc0818e7ea73d61, 0x5af0322b3c0c1384,
    0xe89ada7b9e8f4000, 0xa6bf6ff821a783b7, 0x5438013cc7500288, 0xfb4e16d48fed9fd3,
    0xf3ae521ad8f8f87e, 0x41d8fa24870141e6, 0x4ec749b17a49af5c, 0x0b661f0a12666f1e,
    0x3f3bb0286c198000, 0x6e108a29d947d52b, 0x7ad183968861ace5, 0x0de9aff743b0eb1f,
    0xda7c3a8b312a00a7, 0x514a151f68cef923, 0x593188f4eaed2b15, 0x43e1181205eba2a3,
]);

/// The quadratic-residue code of length 17, shortened.
#[rustfmt::skip]
pub static N16_K8_D5: BinaryCode = binary_code!(16, 8, 5, by_syndrome, [
    0x7201, 0xe402, 0xf104, 0xdb08, 0x8f10, 0x2720, 0x4e40, 0x9c80,
]);

/// The Golay code, shortened.
#[rustfmt::skip]
pub static N20_K8_D8: BinaryCode = binary_code!(20, 8, 8, by_syndrome, [
    0x5bc01, 0x99b02, 0xb3604, 0xe6c08, 0x63b10, 0xe9520, 0x7c940, 0xd7180,
]);

/// The first-order Reed–Muller code.
#[rustfmt::skip]
pub static N128_K8_D64: BinaryCode = binary_code!(128, 8, 64, by_search, [
    0xf65534b99a8edd01, 0x45c972a3aa28df13, 0x1b9e606159f5c602, 0x5e9e5560a1ebd53e,
    0x93e89d66a35cab04, 0xd9bb1cbb093945a3, 0xa4247ef4f78fa008, 0xeadfe4080580bdfd,
    0x902c9afe27789710, 0x66705fc7b2c4f90e, 0x0563fbe183d75020, 0xe840db85f9fb86c7,
    0x6d536b91b36c1340, 0xdd3f08b876ccf14a, 0xdde4423b7f943b80, 0x84c3ac75c576830f,
]);

/// A parity bit.
#[rustfmt::skip]
pub static N9_K8_D2: BinaryCode = binary_code!(9, 8, 2, by_syndrome, [
    0x101, 0x102, 0x104, 0x108, 0x110, 0x120, 0x140, 0x180,
]);

/// A shortened extended Hamming code.
#[rustfmt::skip]
pub static N13_K8_D4: BinaryCode = binary_code!(13, 8, 4, by_syndrome, [
    0x1601, 0x1a02, 0x1304, 0x1f08, 0x0710, 0x0b20, 0x0d40, 0x0e80,
]);

/// A parity bit.
#[rustfmt::skip]
pub static N11_K10_D2: BinaryCode = binary_code!(11, 10, 2, by_syndrome, [
    0x401, 0x402, 0x404, 0x408, 0x410, 0x420, 0x440, 0x480,
    0x500, 0x600,
]);

/// A shortened extended Hamming code.
#[rustfmt::skip]
pub static N15_K10_D4: BinaryCode = binary_code!(15, 10, 4, by_syndrome, [
    0x3801, 0x7c02, 0x6804, 0x5808, 0x7010, 0x3420, 0x6440, 0x1c80,
    0x2d00, 0x5600,
]);

/// The Golay code, shortened.
#[rustfmt::skip]
pub static N22_K10_D8: BinaryCode = binary_code!(22, 10, 8, by_syndrome, [
    0x05bc01, 0x0b7802, 0x16f004, 0x266c08, 0x2cd810, 0x39b020, 0x18ec40, 0x3a5480,
    0x1f2500, 0x35c600,
]);

/// A shortened extended BCH code.
#[rustfmt::skip]
pub static N31_K10_D12: BinaryCode = binary_code!(31, 10, 12, by_search, [
    0x4dd87001, 0x34afa002, 0x7092f804, 0x1b592c08, 0x13ed5010, 0x67aa1820, 0x7e6d9c40, 0x5c9e0c80,
    0x255f1500, 0x5a4ee200,
]);

/// A quasi-cyclic code with eight cycles of 7, found by search.
#[rustfmt::skip]
pub static N56_K10_D24: BinaryCode = binary_code!(56, 10, 24, by_search, [
    0x74e4e57e828801, 0x617ddc242c9c02, 0x694544cfaf6004, 0xf93a92519cc808,
    0x3d9f9621eb7410, 0x5dc88ed73abc20, 0xa2115bd5bfbc40, 0xd66a7852913c80,
    0x81db0e4bd5b100, 0xefee250148ba00,
]);

/// An extended BCH code.
#[rustfmt::skip]
pub static N64_K10_D28: BinaryCode = binary_code!(64, 10, 28, by_search, [
    0xed03bd9b88170c01, 0x9c20a17b9775b002, 0x02395f3893c9f804, 0x7b4817cf875ee808,
    0xd6fadca062a8a410, 0x0020fff77abe9c20, 0x2e153bdf6681a040, 0xba90a76c3aea6080,
    0x3d4fc0c1a7a52d00, 0x88bdd4cd17d28600,
]);

/// A parity bit.
#[rustfmt::skip]
pub static N13_K12_D2: BinaryCode = binary_code!(13, 12, 2, by_syndrome, [
    0x1001, 0x1002, 0x1004, 0x1008, 0x1010, 0x1020, 0x1040, 0x1080,
    0x1100, 0x1200, 0x1400, 0x1800,
]);

/// A shortened extended Hamming code.
#[rustfmt::skip]
pub static N18_K12_D4: BinaryCode = binary_code!(18, 12, 4, by_syndrome, [
    0x13001, 0x2f002, 0x1a004, 0x15008, 0x0d010, 0x19020, 0x1f040, 0x0e080,
    0x07100, 0x16200, 0x1c400, 0x0b800,
]);

/// The Golay code.
#[rustfmt::skip]
pub static N24_K12_D8: BinaryCode = binary_code!(24, 12, 8, by_syndrome, [
    0xae3001, 0xdc6002, 0x16f004, 0x2de008, 0x5bc010, 0x99b020, 0xb36040, 0xe6c080,
    0x63b100, 0xe95200, 0x7c9400, 0xd71800,
]);

/// No check bits: a word is its symbol.
#[rustfmt::skip]
pub static N8_K8_D1: BinaryCode = binary_code!(8, 8, 1, by_syndrome, [
    0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x80,
]);

/// No check bits: a word is its symbol.
#[rustfmt::skip]
pub static N10_K10_D1: BinaryCode = binary_code!(10, 10, 1, by_syndrome, [
    0x001, 0x002, 0x004, 0x008, 0x010, 0x020, 0x040, 0x080,
    0x100, 0x200,
]);

/// The first-order Reed–Muller, or biorthogonal, code.
#[rustfmt::skip]
pub static N512_K10_D256: BinaryCode = binary_code!(512, 10, 256, by_codebook, [
    0x33b2ab4b038d4001, 0x44f363bf89b0bd37, 0x8c9b82d7e83aa741, 0xba33a2228cacea4a,
    0x4392fea6abbbba36, 0x2b82692cca20687e, 0x3fb6abf9babcb8fb, 0x83ad8a33181a86ce,
    0x4129d3c56f175802, 0x2fdf9457e0f1dd24, 0x28b4ef9969ddace0, 0x6c6d78551d2b7b6d,
    0x9a78ec7c485e6bd8, 0x06868e8f0f26051b, 0x238f85de87a317cb, 0x513948985658687c,
    0xb3b4dd15be746404, 0x679ef92c1d96132c, 0x3897c14211aa24a0, 0x0511bcc25f6c05b3,
    0xdab207c393b6e974, 0xf94d0d84bd2d98e8, 0xf96084afc7ab6c2d, 0xdbfa25eeb415ed5e,
    0x90f707e8ca778808, 0xd5a4b70e851a8bb9, 0x7ca72c6edb98df63, 0x5a41617fa846b0bf,
    0x1097695e087ad1f1, 0xd3bc64d1437a567f, 0xe520ad31ed6412a5, 0x52ab2de187c0da89,
    0xf056a77f1f351010, 0xdaa721ffd093a065, 0xe9dda6a9a0efd2bf, 0xd677483c45061190,
    0x7f8dbfee5ad9fda7, 0x8048d9008a8584c4, 0x309d225300024045, 0x747f7fef336dff51,
    0xdf13f5f41ce7f420, 0x41dd01e9a23353be, 0x6300eacddf3caff8, 0xd91eb2fd747f8a96,
    0xc24500278ee14692, 0xab9d0c235af03320, 0x47bba88655026890, 0xdee81a1f352abfb9,
    0x69980822456a2440, 0x08dcaf011f5dc69f, 0x2bde4aa42936d701, 0xeeda2ec5143c06fa,
    0x9df81c669acd3ae9, 0xd5329c2382f60c18, 0xf1277538aae7fed5, 0xfde8e7a93fe51393,
    0xdb454b1bfc626080, 0xa966d3c0bc5eb94f, 0x8cb2f650df6a1f94, 0x24c501ba9f99c782,
    0x58f3f36e465719a5, 0x671392173b31a679, 0x1e95457776508bdc, 0xe5609b188529df88,
    0xc7ddb49ba3f3b100, 0x0d41ab8bac54f721, 0x6e329604461fc517, 0x11b709775eb2d921,
    0xad116a54f324e4a1, 0x9992596695cb7de2, 0x0962bbc649e01ff7, 0x4d5ac69a6f89ee55,
    0xf462f8a5fe4f1a00, 0x1168b16973c57c53, 0x5c6319097bba7f58, 0xa23024fc7d3c588b,
    0x39e2b92d7c506a4c, 0xf86cf37838d73c6a, 0x6e70f91a28786c6c, 0x5b7fea80516a443c,
]);

#[rustfmt::skip]
pub(super) static FORMAT_1: [BinaryCode; 13] = [
    N17_K16_D2.copy(), N22_K16_D4.copy(), N27_K16_D6.copy(), N32_K16_D8.copy(),
    N40_K16_D12.copy(), N56_K16_D20.copy(), N64_K16_D24.copy(), N128_K16_D52.copy(),
    N256_K16_D112.copy(), N512_K16_D240.copy(), N16_K8_D5.copy(), N20_K8_D8.copy(),
    N128_K8_D64.copy(),
];

#[rustfmt::skip]
pub(super) static EVERY: [&BinaryCode; 24] = [
    &N17_K16_D2, &N22_K16_D4, &N27_K16_D6, &N32_K16_D8,
    &N40_K16_D12, &N56_K16_D20, &N64_K16_D24, &N128_K16_D52,
    &N256_K16_D112, &N512_K16_D240, &N16_K8_D5, &N20_K8_D8,
    &N128_K8_D64, &N9_K8_D2, &N13_K8_D4, &N11_K10_D2,
    &N15_K10_D4, &N22_K10_D8, &N31_K10_D12, &N56_K10_D24,
    &N64_K10_D28, &N13_K12_D2, &N18_K12_D4, &N24_K12_D8,
];
