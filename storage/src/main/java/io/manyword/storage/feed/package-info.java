/** Reading the journal as changes to named objects. */
@NullMarked
package io.manyword.storage.feed;

import org.jspecify.annotations.NullMarked;
