"""Open a workbook. Its format is detected from its content, because the file extension is often wrong."""

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from loaders.grids import Grid
from loaders.options import Options
from loaders.sources import InputFile
from loaders.workbooks import ods, xls, xlsx
from loaders.workbooks.packages import DAMAGED_FILE_ERRORS, ZipPackage
from loaders.workbooks.sheets import grids_of


def grids_in(source: InputFile, options: Options) -> list[Grid]:
    if not source.data.startswith(b"PK"):
        return grids_of(source.name, xls.sheets_of(source, options.encoding), options.sheet)
    try:
        package = ZipPackage(source)
        if ods.CONTENT in package:
            sheets = ods.sheets_of(package)
        else:
            sheets = xlsx.sheets_of(package) if xlsx.ROOT_LINKS in package else []
        if not sheets:
            raise InputError(
                Phrase(
                    f"{source.name} is a zip file, but not an xlsx or ods workbook. "
                    "Unpack it, or save it as xlsx.",
                    f"{source.name} 是壓縮檔，不是 xlsx 或 ods 活頁簿。請先解壓縮，或另存為 xlsx。",
                )
            )
        return grids_of(source.name, sheets, options.sheet)
    except DAMAGED_FILE_ERRORS as error:
        raise InputError(
            Phrase(
                f"{source.name} is damaged or incomplete. "
                "Open it in a spreadsheet program, and save it again.",
                f"{source.name} 已損毀或不完整。請用試算表軟體開啟後重新儲存。",
            )
        ) from error
