/** DCAS and BDCAS arrays, as the storage module sees them. */
@NullMarked
package io.manyword.kinds.dcas;

import org.jspecify.annotations.NullMarked;
