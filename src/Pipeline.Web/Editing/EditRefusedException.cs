namespace Pipeline.Web.Editing;

/// <summary>Why an edit was not saved. Each value is its HTTP status.</summary>
internal enum EditRefusal
{
    /// <summary>No edit can be saved on this worker.</summary>
    ReadOnly = StatusCodes.Status403Forbidden,

    /// <summary>The file is no longer the version that the edit was made for.</summary>
    Conflict = StatusCodes.Status409Conflict,

    /// <summary>This edit has to be made in the file, by someone who can see what else it affects.</summary>
    NeedsManualEdit = StatusCodes.Status422UnprocessableEntity,

    WriteFailed = StatusCodes.Status503ServiceUnavailable,
}

/// <summary>Nothing was saved. The message is shown as it is.</summary>
internal sealed class EditRefusedException(EditRefusal refusal, string message) : Exception(message)
{
    public EditRefusal Refusal => refusal;
}
