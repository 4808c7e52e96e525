/* Most runs use no long numbers, germs or pictures. With that code set aside, the rest lies on fewer
   pages, and mapping those is a tenth of a short query. */
SECTIONS {
  .text.long_numbers : { *(.text.*BigFloat*) }
  .text.seldom : { *(.text.*6limits* .text.*4plot* .text.*5relax*) }
} INSERT AFTER .text;
