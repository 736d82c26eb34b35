shadelab_module(export USES core effect scene io hosts scenefile language technique shadergen culling buffers render measure estimate tune report)
