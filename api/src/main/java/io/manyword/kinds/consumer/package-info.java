/** Named consumers of the change feed, as the store keeps them. */
@NullMarked
package io.manyword.kinds.consumer;

import org.jspecify.annotations.NullMarked;
