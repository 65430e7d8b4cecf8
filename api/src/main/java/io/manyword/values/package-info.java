/** Text and bytes without a capacity, as rows and transactions see them. */
@NullMarked
package io.manyword.values;

import org.jspecify.annotations.NullMarked;
