/** Rebuilding a store from its journal, from a snapshot, or from a doubtful file. */
@NullMarked
package io.manyword.storage.recovery;

import org.jspecify.annotations.NullMarked;
