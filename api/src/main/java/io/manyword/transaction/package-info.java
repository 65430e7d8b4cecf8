/** A running transaction's rows, held to the store's limits. */
@NullMarked
package io.manyword.transaction;

import org.jspecify.annotations.NullMarked;
