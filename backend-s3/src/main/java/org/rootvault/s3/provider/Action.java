package org.rootvault.s3.provider;

/** What was asked, and the permission that it takes. */
enum Action {
  READ("read", "s3:GetObject, and s3:ListBucket, without which a missing object is denied too"),
  WRITE("write", "s3:PutObject"),
  CREATE("create", "s3:PutObject"),
  LIST("list", "s3:ListBucket"),
  DELETE("delete", "s3:DeleteObject");

  private final String verb;
  private final String permission;

  Action(String verb, String permission) {
    this.verb = verb;
    this.permission = permission;
  }

  String verb() {
    return verb;
  }

  String permission() {
    return permission;
  }
}
