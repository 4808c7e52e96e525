// Written by proofs/certify.py. Do not edit.
#pragma once

#include "runtime/point/polynomial.h"

namespace abound::runtime::point {

inline constexpr Polynomial<10> exp_polynomial = {
    {0x1.0000000000001p-1, 0x1.5555555555558p-3, 0x1.5555555553ccdp-5, 0x1.111111110f8d5p-7,
     0x1.6c16c178b0fdbp-10, 0x1.a01a01afbb415p-13, 0x1.a019b8a06dbf6p-16, 0x1.71ddf779b37f2p-19,
     0x1.2891ef2d39b49p-22, 0x1.af61dccbb5f5dp-26},
    0x1.8fp-52};

inline constexpr Polynomial<7> log_polynomial = {
    {0x1.5555555555558p-1, 0x1.9999999995239p-2, 0x1.2492492e0c875p-2, 0x1.c71c62bf42ed4p-3,
     0x1.7462bfebe8472p-3, 0x1.39fce62a80eeap-3, 0x1.2b6a94c8ae202p-3},
    0x1.38p-51};

inline constexpr Polynomial<6> sin_polynomial = {
    {-0x1.5555555555555p-3, 0x1.1111111110c83p-7, -0x1.a01a019ea130ap-13, 0x1.71de37b1ca272p-19,
     -0x1.ae602102338dcp-26, 0x1.5e118e84790c4p-33},
    0x1.6bp-54};

inline constexpr Polynomial<6> cos_polynomial = {
    {0x1.5555555555555p-5, -0x1.6c16c16c168ccp-10, 0x1.a01a019f38afap-16, -0x1.27e4fa036d38ep-22,
     0x1.1eeb58509dd6p-29, -0x1.9073d4442e248p-37},
    0x1.2ep-56};

inline constexpr Polynomial<16> atan_polynomial = {
    {-0x1.5555555555555p-2, 0x1.999999999988p-3, -0x1.24924924899b5p-3, 0x1.c71c71c3151dfp-4,
     -0x1.745d16bce826p-4, 0x1.3b13a5a94395bp-4, -0x1.111066ec8df1p-4, 0x1.e1d40381b786bp-5,
     -0x1.aebed0644ac8ap-5, 0x1.83c2904845fb6p-5, -0x1.5a3c919a7607ap-5, 0x1.27b463a97b1a7p-5,
     -0x1.c2cd9ba1dcabbp-6, 0x1.137275018b105p-6, -0x1.caf8c6d43ddf4p-8, 0x1.792b05c82163bp-10},
    0x1.7fp-53};

inline constexpr Polynomial<9> erf_polynomial = {
    {0x1.06eba8214db68p-3, -0x1.812746b03798fp-2, 0x1.ce2f21a03b796p-4, -0x1.b82ce30e60634p-6,
     0x1.565bcbceddf7p-8, -0x1.c02d458bd28ffp-11, 0x1.f98c5ff1699aep-14, -0x1.f20cb5f85abfep-17,
     0x1.8a95f0792088ap-20},
    0x1.9cp-54};

inline constexpr Polynomial<7> cbrt_seed_polynomial = {
    {0x1.ca4fa4c20c329p-2, 0x1.e5848f10bde96p-1, -0x1.5372c0e24a39cp-1, 0x1.87980e160658cp-2,
     -0x1.24c74e9d0b66bp-3, 0x1.f3a12f3f6c64dp-6, -0x1.70d7054bb2b33p-9},
    0x1.a1p-23};

inline constexpr Polynomial<4> cbrt_polynomial = {
    {0x1.5555555555555p-2, 0x1.c71c71c71c71dp-3, 0x1.61f9b1654dd78p-3, 0x1.26fab8ca1c257p-3},
    0x1.2cp-53};

inline constexpr Polynomial<16> gamma_near_one_polynomial = {
    {0x1.2788cfc6fb619p-1, -0x1.4fcf4026afa2ep-1, -0x1.5815e8fa270cfp-5, 0x1.5512320b4400ep-3,
     -0x1.59af103c3234fp-5, -0x1.3b4af2848edaap-7, 0x1.d919c526898a4p-8, -0x1.317112c871b4ap-10,
     -0x1.c364fc1453b61p-13, 0x1.0c8a7726aeffep-13, -0x1.51cf187cccea6p-16, -0x1.4fa90152f0967p-20,
     0x1.304af03361242p-20, -0x1.b9f84704f962ep-23, 0x1.4e017a65e4eb6p-28, 0x1.680848aea6257p-28},
    0x1.75p-52};

inline constexpr Polynomial<16> gamma_near_two_polynomial = {
    {-0x1.b0ee6072093cep-2, -0x1.dd603fb6ac11bp-3, 0x1.875ac578224efp-3, -0x1.92449b66f2a7dp-6,
     -0x1.2119851173481p-6, 0x1.06e8179e6792ep-7, -0x1.a5b350aba702bp-11, -0x1.7a5da9ec88b63p-12,
     0x1.3156561bd208ep-13, -0x1.265ee449ec70fp-16, -0x1.5b7e02eb62988p-19, 0x1.674d014d7a75cp-20,
     -0x1.b926703285a61p-23, -0x1.5ac6117d53fa7p-33, 0x1.af471a5bfa54cp-28, -0x1.5c91e04f4451dp-30},
    0x1.46p-52};

inline constexpr std::uint64_t two_over_pi_words[] = {
    0x0000000000000000, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041,
    0xfe5163abdebbc561, 0xb7246e3a424dd2e0, 0x06492eea09d1921c, 0xfe1deb1cb129a73e,
    0xe88235f52ebb4484, 0xe99c7026b45f7e41, 0x3991d639835339f4, 0x9c845f8bbdf9283b,
    0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7, 0x4f463f669e5fea2d,
    0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab};

struct ErfcPiece {
  double value;
  double slope;
  Polynomial<13> rest;
};
inline constexpr ErfcPiece erfc_pieces[] = {
    {-0x1.1281bp-1,
     -0x1.9b934p-1,
     {{-0x1.b23bbe422799ep-24, -0x1.467ec12dae8eap-26, 0x1.cc4288513819bp-3, -0x1.030711488ade8p-4,
       0x1.e75b7a4454143p-7, -0x1.2f87b7a3f2498p-9, -0x1.29d8d1c28d48dp-14, 0x1.b06b12bb05b3ap-13,
       -0x1.4dcdc548b43acp-14, 0x1.f051c994aaaa6p-17, -0x1.8eb3b9102255dp-20,
       -0x1.1647053579068p-19, 0x1.ebad0154bd93ap-13},
      0x1.bep-61}},
    {-0x1.44379p-1,
     -0x1.8044cp-1,
     {{-0x1.eb5943a693c47p-25, -0x1.be67e6fd361a8p-23, 0x1.9e74756a5afb6p-3, -0x1.cc1bec59c57f9p-5,
       0x1.b7cdf7d7b3257p-7, -0x1.2eb93751c71d7p-9, 0x1.432fea377cdacp-14, 0x1.1b4e327b4a4a1p-13,
       -0x1.066fe5c9e2fefp-14, 0x1.f8387bd1e4d8dp-17, -0x1.ae81a5257591p-22, -0x1.22052fffddca8p-20,
       -0x1.03b23811a631fp-15},
      0x1.b6p-61}},
    {-0x1.72afbp-1,
     -0x1.67a93p-1,
     {{0x1.19247bbed639fp-23, -0x1.0a0b24129f62bp-23, 0x1.75ce165eda833p-3, -0x1.980e779855be9p-5,
       0x1.895d7f2b81491p-7, -0x1.222d1de8eeb8ap-9, 0x1.6522d4b732187p-13, 0x1.5289f62931941p-14,
       -0x1.862f687d32df7p-15, 0x1.beba5bbb106f2p-17, -0x1.1d26329aad57dp-20,
       -0x1.d23f2b0f00e71p-22, -0x1.ea44663a4841ep-15},
      0x1.b1p-61}},
    {-0x1.9e3b6p-1,
     -0x1.51727p-1,
     {{-0x1.193a2c075a183p-23, 0x1.df6ae2299243fp-24, 0x1.51c475e3789e7p-3, -0x1.69a8fb4b21cdfp-5,
       0x1.5d7d4bcf680a6p-7, -0x1.0e9440eac8a58p-9, 0x1.d2f3a54d494adp-13, 0x1.5a01e47982037p-15,
       -0x1.13d9d4ea8ef53p-15, 0x1.6c2eace0a30f9p-17, -0x1.56aa0ae684a51p-19, 0x1.4e44140eda399p-26,
       0x1.53f8dacf9353p-15},
      0x1.adp-61}},
    {-0x1.daad6p-1,
     -0x1.34071p-1,
     {{0x1.c8174dfd62b9dp-23, -0x1.bbb5bb8a28b1bp-24, 0x1.233f215d2fcedp-3, -0x1.2dd302609430fp-5,
       0x1.2225fd10c6bfap-7, -0x1.d647e08d3f8aap-10, 0x1.060bd0554488p-12, 0x1.1014c5ba5ee58p-18,
       -0x1.29a16457b109ep-16, 0x1.e2427d25f99f8p-18, -0x1.db1f48b0378e1p-20, 0x1.dc351a3bf3547p-23,
       -0x1.47a03de46a5b6p-23},
      0x1.a9p-59}},
    {-0x1.11b4ap+0,
     -0x1.12e48p-1,
     {{-0x1.8762e95b034bp-23, -0x1.5b05af026ed1bp-23, 0x1.e1d2512868729p-4, -0x1.dbab73ddcee9dp-6,
       0x1.c0916854fed9bp-8, -0x1.75de46f9f2d22p-10, 0x1.eacf23caa313ap-13, -0x1.32c640c7bbeecp-16,
       -0x1.8fa2cade3cf34p-18, 0x1.df597843c5474p-19, -0x1.2ad344821ca0ep-20, 0x1.ef696e8a0eeeep-23,
       0x1.792b0b6c94ac4p-26},
      0x1.c1p-60}},
    {-0x1.324b7p+0,
     -0x1.eeb8ap-2,
     {{-0x1.fe93c9a23eef9p-24, 0x1.b6f79cd585ea7p-23, 0x1.9249dc598ca5p-4, -0x1.78fa9a8b71f83p-6,
       0x1.59606b9a1a7a3p-8, -0x1.211a66c1a378ap-10, 0x1.99f921c389f01p-13, -0x1.920c875b1ccc9p-16,
       -0x1.0a99cb3a894c1p-21, 0x1.92e318f57a9bcp-20, -0x1.3acdd12e5ced3p-21, 0x1.4447d0a526ee3p-23,
       0x1.8853a05c34eb8p-25},
      0x1.b7p-60}},
    {-0x1.4fbaf8p+0,
     -0x1.c0894p-2,
     {{-0x1.b5e06a60f5c18p-25, -0x1.3af53c4e7437p-23, 0x1.5309f0250d811p-4, -0x1.2cfb0a3111adfp-6,
       0x1.0a2f76ec3d089p-8, -0x1.b8dd34790e173p-11, 0x1.43761aedca8c7p-13, -0x1.79762b3567b6cp-16,
       0x1.a85cfd7c26c16p-20, 0x1.ff5e47fc51ad6p-22, -0x1.1eb565c135e97p-22, 0x1.60f41c878546bp-24,
       -0x1.a98e4ee580a4bp-25},
      0x1.aep-60}},
    {-0x1.7707ap+0,
     -0x1.881a8p-2,
     {{0x1.b1942121c405p-23, -0x1.dabce02b4a30ep-23, 0x1.0ac84e62ada75p-4, -0x1.b439bffd6074dp-7,
       0x1.6b3ea21ef1abbp-9, -0x1.22e57c7f82449p-11, 0x1.ae7e7c577bf1ap-14, -0x1.16912ed403108p-16,
       0x1.12eaa8177e8e6p-19, -0x1.35c2d7b9d8f11p-24, -0x1.089f9900a2e76p-24, 0x1.cee178ea3559bp-26,
       -0x1.00139f9f72ee9p-27},
      0x1.a7p-58}},
    {-0x1.a44288p+0,
     -0x1.4e5f8p-2,
     {{-0x1.e111437ecfa2cp-23, 0x1.e019850c3b427p-23, 0x1.8f0f1ba290e9p-5, -0x1.24b99770d2be3p-7,
       0x1.bef5ac409389dp-10, -0x1.503c54f0da88dp-12, 0x1.e31ff7f5e9c4bp-15, -0x1.417a04956c4e9p-17,
       0x1.7922232450fe9p-20, -0x1.57735219f1ebap-23, 0x1.a6c1c0a722e8cp-28, 0x1.03499d755194dp-28,
       -0x1.a88e604c59cd9p-30},
      0x1.bap-59}},
    {-0x1.cb3328p+0,
     -0x1.22922p-2,
     {{-0x1.a943934e908b5p-26, 0x1.75e379b57f011p-25, 0x1.3359aeab3519bp-5, -0x1.964be8dbd3331p-8,
       0x1.1be4d92793c13p-10, -0x1.8d7cde8433d04p-13, 0x1.0f386cde83bcap-15, -0x1.611269f0cb9d4p-18,
       0x1.ab49ac6a2b6c5p-21, -0x1.cb8ad6520a346p-24, 0x1.86df0de4ff776p-27, -0x1.021d33881e331p-31,
       -0x1.7d387d0080f1bp-33},
      0x1.abp-59}},
    {-0x1.ed4d7p+0,
     -0x1.0069ep-2,
     {{0x1.dd4a8b6b2c025p-24, -0x1.83a72160bd71ap-23, 0x1.e584a10aa9c12p-6, -0x1.22c70a85da2ccp-8,
       0x1.747b1b194b2b6p-11, -0x1.e3ce4c738e311p-14, 0x1.367acbcbb25cep-16, -0x1.82f3e9a9018dcp-19,
       0x1.cc795f354145fp-22, -0x1.ff78806e866cep-25, 0x1.fc8ea0b33060dp-28, -0x1.973847849ed9dp-31,
       0x1.ef21be0aa52f2p-35},
      0x1.c4p-60}},
    {-0x1.0cc534p+1,
     -0x1.b2ff8p-3,
     {{-0x1.3037a68af39dap-23, 0x1.ed046a068531ap-24, 0x1.62809e52c31dbp-6, -0x1.725005efb6b2ap-9,
       0x1.a2d6348f10b69p-12, -0x1.e665701bec41dp-15, 0x1.1aeea02cb3818p-17, -0x1.44e2751107e3ap-20,
       0x1.6bf8c982238bdp-23, -0x1.8923efec89737p-26, 0x1.9321838b1a806p-29, -0x1.80e118256696cp-32,
       0x1.3ddfb2e2f59aap-35},
      0x1.bbp-58}},
    {-0x1.25815p+1,
     -0x1.68f6cp-3,
     {{-0x1.ba9ee943449afp-24, 0x1.683d20b92c355p-23, 0x1.ee3f12f8c7dd5p-7, -0x1.b69ecbda72df3p-10,
       0x1.aa0284570a6e2p-13, -0x1.ad6b09af28551p-16, 0x1.b68d8690298e3p-19, -0x1.bfa9c32241af7p-22,
       0x1.c48eda6675bb5p-25, -0x1.c1aea4a01066ep-28, 0x1.b3f21c93e6e8p-31, -0x1.9c865b4cc075p-34,
       0x1.70ae97e63e534p-37},
      0x1.a6p-58}},
    {-0x1.3a5368p+1,
     -0x1.3406cp-3,
     {{0x1.6718b914e3ef3p-23, 0x1.b1ea669c845aep-23, 0x1.6aad078936a62p-7, -0x1.16c166814a0a2p-10,
       0x1.d836947518c44p-14, -0x1.a1f49c5b36bb7p-17, 0x1.797484f82bbdap-20, -0x1.5749ca0c56375p-23,
       0x1.37cf45a06ea0dp-26, -0x1.191f14fb36553p-29, 0x1.f4976f03b72a3p-33, -0x1.b9ed707681027p-36,
       0x1.7adf0a9720001p-39},
      0x1.b6p-59}},
    {-0x1.4c48a8p+1,
     -0x1.0c6a4p-3,
     {{-0x1.84e1732648ca9p-23, 0x1.e9c8a36801b4cp-24, 0x1.14caaaafe9053p-7, -0x1.7671954426ac9p-11,
       0x1.1868a1e90fb0ep-14, -0x1.b8e66a444d7b7p-18, 0x1.6356ae9a996e5p-21, -0x1.21d2a56f926fp-24,
       0x1.daa7cdf20daecp-28, -0x1.8412e190fb8d1p-31, 0x1.3b7fcfe325229p-34, -0x1.00097dfa4aefcp-37,
       0x1.90a94fece0d68p-41},
      0x1.a8p-59}},
    {-0x1.634928p+1,
     -0x1.c1a88p-4,
     {{0x1.717714f633c57p-23, -0x1.7d7f5a9efd636p-25, 0x1.8648f65e0c13fp-8, -0x1.be784d306c949p-12,
       0x1.1c0567b42d52p-15, -0x1.7d14194413a9p-19, 0x1.0746db6501e22p-22, -0x1.71e25e777eb33p-26,
       0x1.06269de3b0896p-29, -0x1.74e3231747409p-33, 0x1.093f0f60f2a6dp-36, -0x1.820032db02dfcp-40,
       0x1.113b78bca2ffcp-43},
      0x1.3fp-57}},
    {-0x1.7cb784p+1,
     -0x1.7159p-4,
     {{-0x1.45fefe7095e7bp-23, -0x1.40d266b314bd8p-24, 0x1.0851418f288f5p-8, -0x1.f46fcf9b0355ep-13,
       0x1.086572ff27434p-16, -0x1.27adfb1701b62p-20, 0x1.55c10a5df2b62p-24, -0x1.931b26aa120dp-28,
       0x1.e187b34e76237p-32, -0x1.21c7c8d94c989p-35, 0x1.5e43a40f976bp-39, -0x1.b019f56743c87p-43,
       0x1.062ac77c6b79ep-46},
      0x1.bap-58}},
    {-0x1.91f3cp+1,
     -0x1.393d8p-4,
     {{-0x1.430a017d6cac5p-23, 0x1.646b78e59a717p-23, 0x1.7d116115888a1p-9, -0x1.334a05578b8b3p-13,
       0x1.152f2d95f063p-17, -0x1.092f58ad86b5dp-21, 0x1.06c6cc811099ap-25, -0x1.0a4df2e5ece09p-29,
       0x1.11ec208de28d8p-33, -0x1.1c8cddf72f13cp-37, 0x1.298a02ab689fap-41, -0x1.3cdd38b891c97p-45,
       0x1.4e5068664107fp-49},
      0x1.bdp-59}},
    {-0x1.a42d1p+1,
     -0x1.0fdep-4,
     {{0x1.7ebfcbc8f8f99p-25, 0x1.cedec4cf5bd15p-23, 0x1.1f753295e1674p-9, -0x1.9380d5e758a32p-14,
       0x1.3d3952a2b2b3ep-18, -0x1.08dfefc4a4841p-22, 0x1.cac6935568ed6p-27, -0x1.96e60988a3876p-31,
       0x1.6eced4b767c19p-35, -0x1.4e6ebd6578799p-39, 0x1.3361c617e0929p-43, -0x1.1f3be31d0ccadp-47,
       0x1.0a1f13e018893p-51},
      0x1.aap-59}},
    {-0x1.bb6d54p+1,
     -0x1.c5b8p-5,
     {{-0x1.36110c059bd9fp-24, 0x1.9fd955ba247adp-23, 0x1.90d84861c10afp-10, -0x1.d6bf59c1b210ap-15,
       0x1.360873094d07cp-19, -0x1.b248cb08c6a79p-24, 0x1.3be21b56aa4d8p-28, -0x1.d739e68cc901p-33,
       0x1.65b71d04288c1p-37, -0x1.12e8f45667e38p-41, 0x1.aa9d0a7c6c3f1p-46, -0x1.584172c8f92e1p-50,
       0x1.0fcc8ac5b4d9dp-54},
      0x1.b9p-57}},
    {-0x1.d50c4cp+1,
     -0x1.7399p-5,
     {{-0x1.ee379fb2326efp-26, -0x1.2ed0413aaf5e8p-24, 0x1.0d2548bf77d42p-10,
       -0x1.0363bc03789c3p-15, 0x1.18a9a9de20b12p-20, -0x1.43444d920d944p-25, 0x1.83101a10d68d5p-30,
       -0x1.dbb8372e36d9ep-35, 0x1.29d297cc2081dp-39, -0x1.79fa0f4ed1e3fp-44, 0x1.e4c039f8abe44p-49,
       -0x1.404c02466c396p-53, 0x1.a2364e3fa253bp-58},
      0x1.ccp-58}},
    {-0x1.ea64cp+1,
     -0x1.3a9dp-5,
     {{-0x1.f75cb6becfaeap-24, 0x1.80ce399157eap-24, 0x1.8213997ff94dcp-11, -0x1.3b62cb7a48771p-16,
       0x1.216b503c5a6e8p-21, -0x1.1ae1c5101cbd8p-26, 0x1.1f97650af244bp-31, -0x1.2c4aeb1f5387bp-36,
       0x1.3f9e255859732p-41, -0x1.590bc2cd21ea8p-46, 0x1.789fb80bde1fp-51, -0x1.a5417f896a90bp-56,
       0x1.d3b30d20fc023p-61},
      0x1.c1p-59}}};

}  // namespace abound::runtime::point
